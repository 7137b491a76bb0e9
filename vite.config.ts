import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import react from '@vitejs/plugin-react';
import { type Plugin, defineConfig } from 'vite';
import { type ManifestOptions, VitePWA } from 'vite-plugin-pwa';
import { headersFile } from './src/node/server/headers.ts';
import { collectLicenses, writeLicenses } from './scripts/licenses.ts';

const OUT_DIR = 'dist/app';
/** docs/reference/app.md and index.html name these too. */
const OLDEST_BROWSERS = ['safari16.4', 'ios16.4', 'chrome110', 'firefox115'];

const OPENED_TYPES = {
  'image/svg+xml': ['.svg'],
  'image/png': ['.png'],
  'image/jpeg': ['.jpg', '.jpeg'],
  'image/webp': ['.webp'],
  'image/tiff': ['.tif', '.tiff'],
  'application/pdf': ['.pdf'],
  'application/zip': ['.zip'],
  'application/gzip': ['.tgz', '.gz'],
  'application/zstd': ['.zst'],
  'application/cose': ['.cose', '.cbor'],
  'application/jwt': ['.jwt'],
  'application/json': ['.json', '.receizbundle'],
};

const manifest: Partial<ManifestOptions> = {
  id: './',
  name: 'Sealcheck',
  short_name: 'Sealcheck',
  description: 'Check seals, signatures and receipts on your own device, offline.',
  display: 'standalone',
  theme_color: '#f7f6f2',
  background_color: '#f7f6f2',
  icons: [
    { src: 'icons/icon-192.png', sizes: '192x192', type: 'image/png' },
    { src: 'icons/icon-512.png', sizes: '512x512', type: 'image/png' },
    { src: 'icons/icon-512.png', sizes: '512x512', type: 'image/png', purpose: 'maskable' },
  ],
  screenshots: [
    { name: 'scan', sizes: '780x1560', form_factor: 'narrow' as const, label: 'The first screen on a phone' },
    { name: 'verified', sizes: '780x1560', form_factor: 'narrow' as const, label: 'A genuine seal' },
    { name: 'altered', sizes: '1280x800', form_factor: 'wide' as const, label: 'A run with one changed output' },
  ].map(({ name, ...picture }) => ({ src: `screenshots/${name}.png`, type: 'image/png', ...picture })),
  file_handlers: [{ action: './', accept: OPENED_TYPES }],
  launch_handler: { client_mode: 'focus-existing' },
  share_target: {
    action: './share',
    method: 'POST',
    enctype: 'multipart/form-data',
    params: { text: 'text', files: [{ name: 'files', accept: ['*/*'] }] },
  },
};

const staticHostHeaders: Plugin = {
  name: 'static-host-headers',
  generateBundle() {
    this.emitFile({ type: 'asset', fileName: '_headers', source: headersFile() });
  },
};

/** With this, the service worker can tell a file of its own release when it mends its cache. */
function integrityOf(path: string) {
  return `sha256-${createHash('sha256')
    .update(readFileSync(`${OUT_DIR}/${path}`))
    .digest('base64')}`;
}

export default defineConfig({
  // Relative addresses let one build work under any path.
  base: './',
  build: { outDir: OUT_DIR, target: OLDEST_BROWSERS, assetsInlineLimit: 0, chunkSizeWarningLimit: 2000 },
  worker: { format: 'es', plugins: () => [collectLicenses()] },
  plugins: [
    react(),
    staticHostHeaders,
    collectLicenses(),
    // The service worker is built after the notices are written.
    writeLicenses(['workbox-core', 'workbox-precaching', 'workbox-routing', 'workbox-strategies']),
    VitePWA({
      strategies: 'injectManifest',
      srcDir: 'src/app/service-worker',
      filename: 'sw.ts',
      injectRegister: false,
      includeManifestIcons: false,
      manifest,
      injectManifest: {
        globPatterns: ['**/*'],
        globIgnores: ['_headers', 'manifest.webmanifest', 'screenshots/*'],
        manifestTransforms: [
          (files) => ({ manifest: files.map((file) => ({ ...file, integrity: integrityOf(file.url) })) }),
        ],
        maximumFileSizeToCacheInBytes: 8 * 1024 * 1024,
        rollupFormat: 'iife',
      },
    }),
  ],
});
