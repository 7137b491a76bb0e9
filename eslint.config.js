import { readdirSync } from 'node:fs';
import { URL } from 'node:url';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import reactHooks from 'eslint-plugin-react-hooks';
import tseslint from 'typescript-eslint';

const layer = (name) => ({ regex: `^(\\.\\./)+${name}/`, message: `This layer may not use ${name}/.` });
const nodeModules = { regex: '^node:', message: 'Only src/node may use Node.' };
const forbid = (...patterns) => ({ '@typescript-eslint/no-restricted-imports': ['error', { patterns }] });

/** The engine's folders, from the top down. Each may use only those on later rows. */
const ENGINE = [
  ['formats'],
  ['policy', 'pairing'],
  ['finding'],
  ['witness'],
  ['imaging'],
  ['trust'],
  ['intake'],
  ['cose'],
  ['report'],
  ['crypto', 'encoding'],
];
/** The app's folders, likewise. */
const APP = [
  ['check', 'history', 'policy', 'trust', 'pwa', 'service-worker'],
  ['camera', 'result'],
  ['state'],
  ['storage', 'ui'],
  ['browser'],
];
const FORMATS = readdirSync(new URL('src/engine/formats', import.meta.url)).filter((name) => !name.includes('.'));
const outsideEngine = [nodeModules, ...['issuer', 'worker', 'app', 'node'].map(layer)];

const outsideApp = [
  nodeModules,
  ...['issuer', 'node'].map(layer),
  { ...layer('engine'), allowTypeImports: true },
  { regex: '^(\\.\\./)+worker/(?!bridge)', allowTypeImports: true, message: 'Go through the bridge.' },
];

/** Forbids each folder the rows above it and its own row. Only the folders of the last row may use each other. */
const layered = (root, rows, outside) =>
  rows.flatMap((row, index) =>
    row.map((folder) => {
      const barred = rows.slice(0, Math.min(index + 1, rows.length - 1)).flat();
      return { files: [`${root}/${folder}/**`], rules: forbid(...outside, ...barred.map(layer)) };
    }),
  );

// `../cose/` is the format, and `../../cose/` is what the engine shares of COSE, so the depth tells.
const formatFolders = FORMATS.flatMap((format) =>
  ['*', '*/*'].map((files, depth) => ({
    files: [`src/engine/formats/${format}/${files}.ts`],
    rules: forbid(
      ...outsideEngine,
      { regex: `^(\\.\\./){${depth + 1}}(${FORMATS.join('|')})/`, message: 'No format may use another.' },
      { regex: '/trust/(trust|judge)\\.ts$', allowTypeImports: true, message: 'Ask the judge in the context.' },
    ),
  })),
);

const ambient = ['fetch', 'XMLHttpRequest', 'WebSocket', 'indexedDB', 'caches', 'navigator', 'self', 'performance'];
const clock = [
  "NewExpression[callee.name='Date'][arguments.length=0]",
  "MemberExpression[object.name='Date'][property.name='now']",
].map((selector) => ({ selector, message: 'The time is passed in.' }));
const bareImport = {
  selector: "ImportExpression:not(CallExpression[callee.name='lazy'] > *)",
  message: 'Wrap it in lazy(), so that a failure to load is not taken for a verdict.',
};

export default defineConfig(
  { ignores: ['dist', 'test-results', 'coverage'] },
  js.configs.recommended,
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  { files: ['{test,e2e,scripts,.ci}/**/*.ts', '*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['src/{engine,issuer}/**'],
    rules: {
      'no-restricted-globals': ['error', ...ambient],
      'no-restricted-syntax': ['error', bareImport, ...clock],
    },
  },
  {
    files: ['src/worker/**'],
    ignores: ['src/worker/worker.ts'],
    rules: { 'no-restricted-syntax': ['error', bareImport] },
  },
  { files: ['src/engine/**'], rules: forbid(...outsideEngine) },
  layered('src/engine', ENGINE, outsideEngine),
  formatFolders,
  { files: ['src/issuer/**'], rules: forbid(nodeModules, ...['worker', 'app', 'node'].map(layer)) },
  { files: ['src/worker/**'], rules: forbid(nodeModules, ...['issuer', 'app', 'node'].map(layer)) },
  { files: ['src/node/**'], rules: forbid(...['worker', 'app'].map(layer)) },
  { files: ['src/app/**'], extends: [reactHooks.configs.flat.recommended], rules: forbid(...outsideApp) },
  layered('src/app', APP, outsideApp),
);
