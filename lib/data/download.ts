// Downloads from the publishers' own addresses.
import { getProxyForUrl } from 'proxy-from-env';
import type { Dispatcher } from 'undici';
import { InputError, messageOf } from '../core/errors';
import { MAX_FILE_BYTES } from '../core/files';
import { isRecord } from '../core/schema';
import { invalid, suggest } from '../core/wording';
import { undici } from './libraries';

export interface Download {
  url: URL;
  /** The file's usual name. */
  name: string;
}

export interface Patience {
  /** How long a server may be silent. */
  timeoutSeconds: number;
  retries: number;
}

const PUBLISHERS = { ecb: 'https://www.ecb.europa.eu', fred: 'https://fred.stlouisfed.org' };
const RETRIES = {
  minTimeout: 250,
  maxTimeout: 30_000,
  statusCodes: [408, 429, 500, 502, 503, 504],
  errorCodes: `ECONNRESET ECONNREFUSED ENOTFOUND EAI_AGAIN ENETUNREACH EHOSTUNREACH EPIPE ETIMEDOUT UND_ERR_SOCKET
    UND_ERR_CONNECT_TIMEOUT UND_ERR_HEADERS_TIMEOUT UND_ERR_BODY_TIMEOUT UND_ERR_RES_CONTENT_LENGTH_MISMATCH`.split(
    /\s+/,
  ),
};

function baseOf(address: string): URL {
  const base = URL.canParse(address) ? new URL(address.endsWith('/') ? address : `${address}/`) : undefined;
  if (base?.username || base?.password)
    throw new InputError('ERR_INVALID_VALUE', 'The base address must not hold a user name or password');
  if (!base || !/^https?:$/.test(base.protocol)) throw invalid('The base address', 'an http or https URL', address);
  return base;
}

/** What to download for a publisher. `baseUrl` replaces the scheme and host of its addresses. */
export function downloadsFor(publisher: string, series: string[], baseUrl?: string): Download[] {
  if (publisher !== 'ecb' && publisher !== 'fred')
    throw new InputError(
      'ERR_UNKNOWN_NAME',
      `There is no publisher "${publisher}". ${suggest(publisher, Object.keys(PUBLISHERS))}`,
    );
  const base = baseOf(baseUrl ?? PUBLISHERS[publisher]);
  if (publisher === 'ecb') {
    if (series.length > 0)
      throw new InputError('ERR_INVALID_VALUE', 'fetch ecb takes no series: one file holds them all');
    return [{ url: new URL('stats/eurofxref/eurofxref-hist.zip', base), name: 'eurofxref-hist.csv' }];
  }
  if (series.length === 0) throw new InputError('ERR_INVALID_VALUE', 'fetch fred needs a series, such as DEXUSEU');
  return [...new Set(series.map((id) => id.toUpperCase()))].map((id) => {
    if (!/^\w{1,64}$/.test(id)) throw invalid('A FRED series', 'letters, digits and underscores', id);
    return { url: new URL(`graph/fredgraph.csv?id=${id}`, base), name: `${id}.csv` };
  });
}

/** Its URL may hold a password, so a message gives its origin at most. undici's own reading of these variables is experimental. */
function proxyFor(url: URL): URL | undefined {
  const found = getProxyForUrl(url.href);
  // A proxy that is given without a scheme speaks plain HTTP, whatever it is asked for.
  const address = Object.values(process.env).includes(found) ? found : found.replace(/^https:/, 'http:');
  if (!/^https?:/i.test(address)) return undefined;
  if (URL.canParse(address) && !/%(?![\da-f]{2})/i.test(address)) return new URL(address);
  throw new InputError(
    'ERR_INVALID_VALUE',
    `${url.protocol.slice(0, -1).toUpperCase()}_PROXY must be a URL such as http://host:3128, with any marks in its password percent-encoded`,
  );
}

/** Holds an answer back until it is whole. undici can retry a cut one only from a server that sends ranges. */
const wholeAnswers: Dispatcher.DispatcherComposeInterceptor = (dispatch) => (options, handler) => {
  let held: { head: Parameters<NonNullable<typeof handler.onHeaders>>; chunks: Buffer[] } | undefined;
  return dispatch(options, {
    onConnect: (abort) => handler.onConnect?.(abort),
    onError: (error) => handler.onError?.(error),
    onHeaders: (...head) =>
      head[0] === 200 ? Boolean((held = { head, chunks: [] })) : (handler.onHeaders?.(...head) ?? true),
    onData: (chunk) => (held ? held.chunks.push(chunk) > 0 : (handler.onData?.(chunk) ?? true)),
    onComplete(trailers) {
      if (held && handler.onHeaders?.(...held.head)) handler.onData?.(Buffer.concat(held.chunks));
      handler.onComplete?.(trailers);
    },
  });
};

/** fetch wraps what went wrong, sometimes twice. */
function reasonOf(error: unknown): string {
  if (!isRecord(error)) return messageOf(error);
  if (typeof error.statusCode === 'number') return `HTTP ${error.statusCode}`;
  return (error.cause ? reasonOf(error.cause) : '') || messageOf(error);
}

/** Tries again after a time-out, a broken connection or a busy server, with a pause that doubles. */
export async function download(url: URL, { timeoutSeconds, retries }: Patience): Promise<Buffer> {
  const { Agent, fetch, Pool, ProxyAgent, RetryAgent } = undici();
  const [proxy, timeout] = [proxyFor(url), Math.ceil(1000 * timeoutSeconds)];
  const limits = {
    connectTimeout: timeout,
    headersTimeout: timeout,
    bodyTimeout: timeout,
    maxResponseSize: MAX_FILE_BYTES,
  };
  // If a proxy hangs up, undici would ask it again without a pause until the time is out.
  const hangUp = new AbortController();
  const clientFactory = (origin: URL, options: object): Dispatcher =>
    new Pool(origin, options).on('disconnect', (_origin, _targets, error) => {
      if (error.code === 'UND_ERR_SOCKET') hangUp.abort(error);
    });
  const agent = proxy ? new ProxyAgent({ ...limits, uri: proxy.href, clientFactory }) : new Agent(limits);
  const dispatcher = new RetryAgent(agent.compose(wholeAnswers), { ...RETRIES, maxRetries: retries });
  try {
    const signal = AbortSignal.any([
      hangUp.signal,
      AbortSignal.timeout((retries + 1) * timeout + retries * RETRIES.maxTimeout),
    ]);
    // Unpacked here, an answer could outgrow the limit on its size.
    const response = await fetch(url, { dispatcher, signal, headers: { 'accept-encoding': 'identity' } });
    if (response.status === 404) throw new InputError('ERR_UNKNOWN_NAME', `There is nothing at ${url.href} (HTTP 404)`);
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    return Buffer.from(await response.arrayBuffer());
  } catch (cause) {
    if (cause instanceof InputError) throw cause;
    const through = proxy ? ` through the proxy ${proxy.origin}` : '';
    throw new Error(`Cannot download ${url.href}${through}: ${reasonOf(cause)}`, { cause });
  } finally {
    await agent.destroy();
  }
}
