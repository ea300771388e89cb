import { parentPort } from 'node:worker_threads';
import { serve } from '../serve.js';

parentPort.on('message', (call) => serve(call, (message) => parentPort.postMessage(message)));
