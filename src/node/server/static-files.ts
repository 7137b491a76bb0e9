import { readFile, readdir } from 'node:fs/promises';
import { extname, join, relative, sep } from 'node:path';
import { SealcheckError } from '../../engine/errors.ts';

export interface StaticFile {
  headers: Record<string, string>;
  body: Uint8Array;
}

const MEDIA_TYPES: Record<string, string> = {
  '.css': 'text/css; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.json': 'application/json',
  '.md': 'text/plain; charset=utf-8',
  '.mjs': 'text/javascript; charset=utf-8',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
  '.wasm': 'application/wasm',
  '.webmanifest': 'application/manifest+json',
};

/** The built app by URL path. It is read once, so no request ever names a path on disk. */
export async function loadStaticFiles(folder: string): Promise<Map<string, StaticFile>> {
  const files = new Map<string, StaticFile>();
  const entries = await readdir(folder, { recursive: true, withFileTypes: true }).catch(() => []);
  for (const entry of entries.filter((each) => each.isFile())) {
    const path = join(entry.parentPath, entry.name);
    const url = `/${relative(folder, path).split(sep).map(encodeURIComponent).join('/')}`;
    const headers = {
      'Content-Type': MEDIA_TYPES[extname(path)] ?? 'application/octet-stream',
      // The names under assets/ hold a hash of their content.
      'Cache-Control': url.startsWith('/assets/') ? 'public, max-age=31536000, immutable' : 'no-cache',
    };
    files.set(url, { headers, body: await readFile(path) });
  }
  const index = files.get('/index.html');
  if (!index) throw new SealcheckError('unreadable', 'The app is not built. Run "npm run build" first.');
  return files.set('/', index);
}
