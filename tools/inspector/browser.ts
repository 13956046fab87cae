// Opens a file in the user's browser, through $BROWSER or the platform's opener. `bowler inspect` uses it.
import { spawn } from 'node:child_process';
import { pathToFileURL } from 'node:url';

/** An opener that fails exits at once. One that still runs after this long is taken to be the browser itself. */
const OPENER_TIMEOUT_MS = 1500;

function opener(): string[] {
  if (process.env.BROWSER) return [process.env.BROWSER];
  if (process.platform === 'win32') return ['rundll32', 'url.dll,FileProtocolHandler'];
  return [process.platform === 'darwin' ? 'open' : 'xdg-open'];
}

/** Shows a file in the user's browser, and says whether that seems to have worked. */
export function openInBrowser(path: string): Promise<boolean> {
  const [command, ...args] = opener();
  return new Promise((resolve) => {
    const child = spawn(command, [...args, pathToFileURL(path).href], { stdio: 'ignore', detached: true });
    const timer = setTimeout(() => settle(true), OPENER_TIMEOUT_MS);
    function settle(isOpen: boolean): void {
      clearTimeout(timer);
      resolve(isOpen);
    }
    child.on('error', () => settle(false));
    child.on('exit', (status) => settle(status === 0));
    child.unref();
  });
}
