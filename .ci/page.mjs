// node page.mjs FOLDER: serves the example page and the package from there to headless Chromium, and saves its key pair.

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { createPrivateKey } from 'node:crypto';
import { once } from 'node:events';
import { readFile, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname } from 'node:path';

const folder = process.argv[2];
const PHONE = { width: 320, height: 640, deviceScaleFactor: 1, mobile: true };
const types = { '.html': 'text/html', '.js': 'text/javascript', '.wasm': 'application/wasm' };

// Holds back the next request whose path has this `end`, and gives the means to answer it.
let stalled;
const stall = (end) => new Promise((resolve) => (stalled = { end, resolve }));

const server = createServer(async ({ url }, response) => {
  const body = await readFile(`${folder}${url}`).catch(() => null);
  const answer = () => response.writeHead(body ? 200 : 404, { 'content-type': types[extname(url)] ?? 'text/plain' }).end(body);
  if (!stalled || !url.endsWith(stalled.end)) return answer();
  stalled.resolve({ answer, refuse: () => response.writeHead(404).end(), closed: once(response, 'close') });
  stalled = undefined;
}).listen(0, '127.0.0.1');
await once(server, 'listening');

const flags = ['--headless', '--remote-debugging-pipe', '--no-first-run', `--user-data-dir=${folder}/profile`];
flags.push(...['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map((part) => `--disable-${part}`));
// Chromium has no sandbox for root.
if (process.getuid() === 0) flags.push('--no-sandbox');
const browser = spawn('chromium', flags, { stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'] });
setTimeout(() => assert.fail('the page took over three minutes'), 180_000).unref();

// The DevTools protocol: JSON messages, each ended by a zero byte.
const waiting = [];
let received = '';
browser.stdio[4].on('data', (data) => {
  const messages = (received + data).split('\0');
  received = messages.pop();
  for (const message of messages.map((text) => JSON.parse(text))) waiting[message.id]?.(message);
});
async function call(method, params, sessionId) {
  const { result, error } = await new Promise((resolve) => {
    browser.stdio[3].write(`${JSON.stringify({ id: waiting.push(resolve) - 1, method, params, sessionId })}\0`);
  });
  assert(!error && !result.exceptionDetails, JSON.stringify(error ?? result.exceptionDetails));
  return result;
}

const { targetId } = await call('Target.createTarget', { url: 'about:blank' });
const { sessionId } = await call('Target.attachToTarget', { targetId, flatten: true });

// Runs a function in the page, where `$` finds an element by its id.
async function inPage(work) {
  const expression = `(${work})((id) => document.getElementById(id))`;
  return (await call('Runtime.evaluate', { expression, awaitPromise: true, returnByValue: true }, sessionId)).result.value;
}
async function until(isSo) {
  while (!(await isSo())) await new Promise((resolve) => setTimeout(resolve, 5));
}
async function pressEnter() {
  for (const type of ['keyDown', 'keyUp']) {
    await call('Input.dispatchKeyEvent', { type, key: 'Enter', text: '\r', windowsVirtualKeyCode: 13 }, sessionId);
  }
}
const untilIdle = () => until(() => inPage(($) => $('start').disabled === false));
const state = () => inPage(($) => [$('status').textContent, document.activeElement.id]);
const offered = () =>
  inPage(async ($) => {
    const save = async (link) => [link.download, await (await fetch(link.href)).text()];
    return $('files').hidden ? null : { text: $('files').innerText, files: await Promise.all([...document.links].map(save)) };
  });

const load = () => call('Page.navigate', { url: `http://127.0.0.1:${server.address().port}/index.html` }, sessionId);

// Waits for a failure that starts with `words`. It must say what to do, and fit a phone's screen.
async function explains(words) {
  await until(async () => (await inPage(($) => $('status')?.textContent))?.startsWith(words));
  assert.match((await state())[0], /reload the page.*node_modules.*http:/);
  assert.equal(await inPage(() => document.documentElement.scrollWidth), PHONE.width);
}
await call('Emulation.setDeviceMetricsOverride', PHONE, sessionId);

const lostScript = stall('/browser/index.js');
await load();
(await lostScript).refuse();
await explains('The script that makes keys did not load');
assert(await inPage(($) => $('start').disabled));

// The button is disabled until the script has come.
const script = stall('/browser/index.js');
await load();
const { answer } = await script;
await until(() => inPage(($) => $('files') !== null));
assert(await inPage(($) => $('start').disabled));
answer();
await untilIdle();

const lostModule = stall('.wasm');
await inPage(($) => $('start').click());
(await lostModule).refuse();
await explains('No key was made');

// Cancelling drops a download that has stalled. Each press moves the focus to the other button.
const download = stall('.wasm');
await inPage(($) => $('start').focus());
await pressEnter();
const { closed } = await download;
assert.deepEqual(await state(), ['Starting…', 'cancel']);
await pressEnter();
await Promise.all([closed, untilIdle()]);
assert.deepEqual([await state(), await offered()], [['Cancelled.', 'start'], null]);

// The next run fetches again, and its result names the size that it started with.
await inPage(($) => {
  $('bits').value = 2048;
  $('start').click();
  $('bits').value = 8192;
  $('bits').focus();
});
await untilIdle();
assert.deepEqual(await state(), ['Done. The key has 2048 bits.', 'bits']);
const first = await offered();
assert.match(first.text, /2048 bits/);
assert.equal(createPrivateKey(first.files[0][1]).asymmetricKeyDetails.modulusLength, 2048);

// A run hides the key before it. If it is cancelled at its first report, that key is offered again.
const [progress, wasHidden] = await inPage(($) =>
  new Promise((resolve) => {
    $('start').click();
    new MutationObserver(() => {
      resolve([$('status').textContent, $('files').hidden]);
      $('cancel').click();
    }).observe($('status'), { childList: true });
  }));
await untilIdle();
assert.match(progress, /^Tried \d+ candidates/);
assert(wasHidden);
assert.deepEqual([await state(), await offered()], [['Cancelled.', 'bits'], first]);

const answers = await inPage(async () => {
  const { generateKeyPair, generatePrime, isPrime } = await import('rsakit');
  const { privateKey } = await generateKeyPair({ bits: 2048, format: 'jwk' });
  const key = await crypto.subtle.importKey('jwk', privateKey, { name: 'RSA-PSS', hash: 'SHA-256' }, false, ['sign']);
  const p = await generatePrime({ bits: 256, safe: true, secret: true });
  const refusal = await generateKeyPair({ bits: 1024 }).catch((error) => error.message);
  return [key.algorithm.modulusLength, await isPrime(p / 2n), await isPrime(p * p), refusal.includes('weak')];
});
assert.deepEqual(answers, [2048, true, false, true]);

// One abort of 300 calls starts no worker.
const aborted = await inPage(async () => {
  const { generateKeyPair } = await import('rsakit');
  const stop = new AbortController();
  const calls = Array.from({ length: 300 }, () => generateKeyPair({ bits: 8192, signal: stop.signal }).catch(String));
  let started = 0;
  globalThis.Worker = new Proxy(Worker, { construct: (Real, values) => (started++, new Real(...values)) });
  stop.abort('stopped');
  const reasons = new Set(await Promise.all(calls));
  await new Promise((resolve) => setTimeout(resolve));
  return [started, ...reasons];
});
assert.deepEqual(aborted, [0, 'stopped']);

await Promise.all([call('Browser.close'), once(browser, 'exit')]);
server.close();
for (const [name, text] of first.files) await writeFile(`${folder}/${name}`, text);
