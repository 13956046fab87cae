// The page of the application that browser.test.ts bundles. It shows the report of work.js, run here and in a worker.
import { report } from './work.js';

const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
worker.onmessage = ({ data }) => {
  document.querySelector('#worker').textContent = data;
};
document.querySelector('#page').textContent = await report();
