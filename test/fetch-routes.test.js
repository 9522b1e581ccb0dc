'use strict';
// Downloads through a proxy and from a busy server, all on loopback.
const fs = require('node:fs');
const http = require('node:http');
const https = require('node:https');
const net = require('node:net');
const { certify } = require('./support/certify');
const { readText, scratch, testWithProgram } = require('./support/files');
const { download } = require('./support/internals');
const { startCli } = require('./support/processes');

const CSV = 'Date,USD\n2020-01-13,1.5\n';
const NO_SETTINGS = Object.fromEntries(
  ['https_proxy', 'http_proxy', 'all_proxy', 'no_proxy'].flatMap((name) =>
    [name, name.toUpperCase()].map((key) => [key, '']),
  ),
);

const servers = [];
afterEach(() => servers.splice(0).forEach((server) => server.close().closeAllConnections()));

async function listen(server) {
  servers.push(server);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return server.address().port;
}

/** A publisher behind TLS, and a proxy that answers each request for a tunnel by `onTunnel`. */
async function startSite(onTunnel) {
  const { key, certificate } = certify('IP:127.0.0.1');
  const keys = { key: fs.readFileSync(key), cert: fs.readFileSync(certificate) };
  const port = await listen(https.createServer(keys, (_, response) => response.end(CSV)));
  const tunnels = [];
  const proxy = http.createServer().on('connect', ({ url, headers }, socket) => {
    tunnels.push([url, headers['proxy-authorization']]);
    onTunnel(
      socket.on('error', () => {}),
      port,
    );
  });
  async function fetchWith(settings) {
    const [cwd, env] = [scratch(), { ...NO_SETTINGS, NODE_EXTRA_CA_CERTS: certificate, ...settings }];
    const args = ['fetch', 'fred', 'A', '--base-url', `https://127.0.0.1:${port}`, '--retries', '0'];
    return { cwd, ...(await startCli(args, { cwd, env }).ended) };
  }
  return { port, tunnels, fetchWith, proxy: `127.0.0.1:${await listen(proxy)}` };
}

function tunnel(socket, port) {
  socket.write('HTTP/1.1 200 OK\r\n\r\n');
  socket.pipe(net.connect(port, '127.0.0.1').on('error', () => {})).pipe(socket);
}

testWithProgram('openssl', 'HTTPS_PROXY is used, unless NO_PROXY names the host', async () => {
  const { port, tunnels, fetchWith, proxy } = await startSite(tunnel);
  for (const [settings, expected] of [
    [{ HTTPS_PROXY: `http://me:a%40b@${proxy}` }, [[`127.0.0.1:${port}`, `Basic ${btoa('me:a@b')}`]]],
    [{ https_proxy: proxy }, [[`127.0.0.1:${port}`, undefined]]],
    [{ HTTPS_PROXY: proxy, NO_PROXY: 'localhost,127.0.0.1' }, []],
    [{ ALL_PROXY: `socks5://${proxy}` }, []],
  ]) {
    const { cwd, output } = await fetchWith(settings);
    expect(output).toMatch(/^Wrote A.csv: .*\n$/);
    expect([readText(cwd, 'A.csv'), tunnels.splice(0)]).toEqual([CSV, expected]);
  }
});

testWithProgram('openssl', 'a proxy that fails is named, and its password is not', async () => {
  let answer;
  const { fetchWith, proxy } = await startSite((socket) => socket.end(answer));
  for (const [given, password, status, cause] of [
    ['HTTP/1.1 407 No\r\ncontent-length: 0\r\n\r\n', 'sesame', 1, `through the proxy http://${proxy}: .*407`],
    ['', 'sesame', 1, `through the proxy http://${proxy}: other side closed`],
    ['', 'open/sesame', 2, 'HTTPS_PROXY must be a URL'],
    ['', '%sesame', 2, 'HTTPS_PROXY must be a URL'],
  ]) {
    answer = given;
    const ended = await fetchWith({ HTTPS_PROXY: `http://me:${password}@${proxy}` });
    expect(ended).toMatchObject({ status, output: expect.stringMatching(cause) });
    expect(ended.output).not.toContain('sesame');
  }
});

test('waits as long as a busy server asks', async () => {
  const times = [];
  const server = http.createServer((_, response) => {
    if (times.push(performance.now()) > 1) response.end(CSV);
    else response.writeHead(429, { 'retry-after': '1' }).end();
  });
  const url = new URL(`http://127.0.0.1:${await listen(server)}`);
  expect(String(await download(url, { timeoutSeconds: 10, retries: 1 }))).toBe(CSV);
  expect(times[1] - times[0]).toBeGreaterThan(950);
});
