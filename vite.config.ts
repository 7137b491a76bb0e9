import react from '@vitejs/plugin-react';
import { type Plugin, defineConfig } from 'vite';
import { type ManifestOptions, VitePWA } from 'vite-plugin-pwa';
import { headersFile } from './src/node/server/headers.ts';
import { collectLicenses, writeLicenses } from './scripts/licenses.ts';

const OPENED_TYPES = {
  'image/svg+xml': ['.svg'],
  'image/png': ['.png'],
  'image/jpeg': ['.jpg', '.jpeg'],
  'image/webp': ['.webp'],
  'application/pdf': ['.pdf'],
  'application/zip': ['.zip'],
  'application/gzip': ['.tgz', '.gz'],
  'application/cose': ['.cose', '.cbor'],
  'application/jwt': ['.jwt'],
  'application/json': ['.json', '.receizbundle'],
};

const manifest: Partial<ManifestOptions> = {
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

export default defineConfig({
  // Relative addresses let one build work under any path.
  base: './',
  build: { outDir: 'dist/app', assetsInlineLimit: 0, chunkSizeWarningLimit: 2000 },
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
        globIgnores: ['_headers', 'manifest.webmanifest'],
        maximumFileSizeToCacheInBytes: 8 * 1024 * 1024,
        rollupFormat: 'iife',
      },
    }),
  ],
});
