// node page.mjs FOLDER: serves the example page and the package from there to headless Chromium, and saves its key pair.

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname } from 'node:path';

const folder = process.argv[2];
const types = { '.html': 'text/html', '.js': 'text/javascript', '.wasm': 'application/wasm' };
const server = createServer(async ({ url }, response) => {
  const body = await readFile(`${folder}${url}`).catch(() => null);
  response.writeHead(body ? 200 : 404, { 'content-type': types[extname(url)] ?? 'text/plain' }).end(body);
}).listen(0, '127.0.0.1');
await once(server, 'listening');

const flags = ['--headless', '--remote-debugging-pipe', '--disable-background-networking', `--user-data-dir=${folder}/profile`];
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

// This runs in the page.
async function use() {
  const element = (id) => document.getElementById(id);
  const pause = (time) => new Promise((resolve) => setTimeout(resolve, time));
  const start = async (bits, awaited) => {
    element('bits').value = bits;
    element('start').click();
    while (element('start').disabled && !element('status').textContent.startsWith(awaited)) await pause(5);
    return element('status').textContent;
  };
  const progress = await start(8192, 'Tried');
  element('cancel').click();
  await pause(500);
  const cancelled = [element('status').textContent, element('files').hidden];
  const done = await start(2048, 'Done');
  const save = async (link) => [link.download, await (await fetch(link.href)).text()];

  const { generateKeyPair, generatePrime, isPrime } = await import('rsakit');
  const { privateKey } = await generateKeyPair({ bits: 2048, format: 'jwk' });
  const key = await crypto.subtle.importKey('jwk', privateKey, { name: 'RSA-PSS', hash: 'SHA-256' }, false, ['sign']);
  const p = await generatePrime({ bits: 256, safe: true, secret: true });
  const refusal = await generateKeyPair({ bits: 1024 }).catch((error) => error.message);
  const calls = [key.algorithm.modulusLength, await isPrime(p / 2n), await isPrime(p * p), refusal.includes('weak')];
  return { progress, cancelled, done, calls, files: await Promise.all([...document.links].map(save)) };
}

const { targetId } = await call('Target.createTarget', { url: 'about:blank' });
const { sessionId } = await call('Target.attachToTarget', { targetId, flatten: true });
await call('Page.enable', {}, sessionId);
await call('Page.navigate', { url: `http://127.0.0.1:${server.address().port}/index.html` }, sessionId);
const evaluate = async (expression) =>
  (await call('Runtime.evaluate', { expression, awaitPromise: true, returnByValue: true }, sessionId)).result.value;
while (!(await evaluate("!!document.getElementById('start')?.onclick")));
const seen = await evaluate(`(${use})()`);
await Promise.all([call('Browser.close'), once(browser, 'exit')]);
server.close();

assert.match(seen.progress, /^Tried \d+ candidates/);
assert.deepEqual([seen.cancelled, seen.done], [['Cancelled.', true], 'Done.']);
assert.deepEqual(seen.calls, [2048, true, false, true]);
for (const [name, text] of seen.files) await writeFile(`${folder}/${name}`, text);
