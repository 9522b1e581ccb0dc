'use strict';
// Opens a report in Chromium. With FIREFOX set to that browser's path, the tests that need no phone run in it instead.
// Playwright is pinned, since its later versions send a command that Firefox 157 lacks.
/* global document, window */
const { existsSync } = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { chromium, firefox } = require('playwright-core');
const { testWith, testWithProgram } = require('./files');

const { FIREFOX, CHROMIUM = '/usr/bin/chromium' } = process.env;
let browser;

afterAll(() => browser?.close());

/** Whatever the test does, the page must raise no error and ask for no other file. */
function reportTest(name, { folder, address = '', device = {}, program }, body) {
  if (FIREFOX && device.isMobile) return;
  const executablePath = FIREFOX ?? CHROMIUM;
  const hasBrowser = existsSync(executablePath);
  (program && hasBrowser ? testWithProgram : testWith)(
    program && hasBrowser ? program : executablePath,
    name,
    async () => {
      browser ??= await (FIREFOX
        ? firefox.launch({ executablePath, channel: 'moz-firefox' })
        : chromium.launch({ executablePath }));
      const context = await browser.newContext({ offline: true, ...device });
      const page = await context.newPage();
      const url = pathToFileURL(path.join(folder, 'report.html')).href;
      const faults = [];
      page.on('console', (message) => ['error', 'warning'].includes(message.type()) && faults.push(message.text()));
      page.on('pageerror', (error) => faults.push(error.message));
      page.on('request', (request) => request.url().startsWith(url) || faults.push(request.url()));
      await page.goto(url + address);
      await page.locator('main section').first().waitFor();
      await body(page);
      expect(await page.locator('body').innerText()).not.toMatch(/NaN|undefined|Infinity/);
      expect(await page.evaluate(() => [window.ran, document.images.length])).toEqual([undefined, 0]);
      expect(faults).toEqual([]);
      await context.close();
    },
  );
}

/** Playwright hands Firefox inches where it expects centimetres. */
function printTo(page, file, inches) {
  const [width, height] = inches.map((length) => `${FIREFOX ? 2.54 * length : length}in`);
  return page.pdf({ path: file, width, height });
}

const figureOf = (page, title) => page.locator('figure', { has: page.locator('h3', { hasText: title }) }).first();
const rowsOf = (figure) =>
  figure
    .locator('tbody tr')
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.firstChild?.textContent)));
const showing = (page, subject) => page.locator('.subject', { hasText: subject }).waitFor();
const goBack = (page) => page.evaluate(() => window.history.back());
const colouredPixels = (figure) =>
  figure.locator('canvas').evaluate((canvas) => {
    const copy = new window.OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
    copy.drawImage(canvas, 0, 0);
    const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((red, at) => at % 4 === 0 && Math.abs(red - data[at + 2]) > 60).length;
  });

module.exports = { colouredPixels, figureOf, goBack, printTo, reportTest, rowsOf, showing };
