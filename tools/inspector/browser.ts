import { spawn } from 'node:child_process';
import { pathToFileURL } from 'node:url';

/** An opener that fails does so at once. One that is still running is the browser itself. */
const PATIENCE = 1500;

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
    const timer = setTimeout(() => settle(true), PATIENCE);
    function settle(isOpen: boolean): void {
      clearTimeout(timer);
      resolve(isOpen);
    }
    child.on('error', () => settle(false));
    child.on('exit', (status) => settle(status === 0));
    child.unref();
  });
}
