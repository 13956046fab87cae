// The Web Worker of the application that browser.test.ts bundles. It sends the report of work.js to the page.
import { report } from './work.js';

report().then((text) => postMessage(text));
