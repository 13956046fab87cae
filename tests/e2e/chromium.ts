// Finds the Chromium that the browser tests drive. $CHROMIUM overrides the search.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const candidates = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)));

export const executablePath = process.env.CHROMIUM ?? candidates.find((path) => existsSync(path));
