import { report } from './work.js';

report().then((text) => postMessage(text));
