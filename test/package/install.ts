// Installs the working tree as a user would get it. All of it happens in a copy, since packing rebuilds dist.
import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const { devDependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

/** Without what Vitest and `npm run` have added, and which a user's shell would not have. */
export const USER_ENV = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(NODE_ENV|NODE_PATH|VITEST.*|npm_config_local_prefix)$/.test(name),
    ),
  ),
  PATH: process.env.PATH?.split(':')
    .filter((folder) => !folder.endsWith('node_modules/.bin'))
    .join(':'),
};

export async function run(cwd: string, command: string, ...args: string[]) {
  const { stdout } = await promisify(execFile)(command, args, { cwd, env: USER_ENV, maxBuffer: 1 << 26 }).catch(
    (error) => {
      throw new Error(`${error.message}\n${error.stdout}`);
    },
  );
  return stdout;
}

async function copyOfSource(scratch: string) {
  const source = join(scratch, 'source');
  const listed = await run(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const path of listed.split('\0').filter((each) => each && existsSync(join(ROOT, each)))) {
    cpSync(join(ROOT, path), join(source, path));
  }
  return source;
}

export async function tarball(scratch: string) {
  const source = await copyOfSource(scratch);
  symlinkSync(join(ROOT, 'node_modules'), join(source, 'node_modules'));
  mkdirSync(join(source, 'dist/lib'), { recursive: true });
  writeFileSync(join(source, 'dist/lib/stale.js'), '');
  await run(source, 'npm', 'pack', '--pack-destination', scratch);
  return join(
    scratch,
    readdirSync(scratch).find((name) => name.endsWith('.tgz'))!,
  );
}

export async function gitUrl(scratch: string) {
  const source = await copyOfSource(scratch);
  const git = (...args: string[]) =>
    run(source, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.org', ...args);
  await git('init');
  await git('add', '.');
  await git('commit', '--no-gpg-sign', '--message', 'Snapshot');
  return `git+${pathToFileURL(source).href}`;
}

/** A new project with only the package in it. */
export async function projectWith(scratch: string, specifier: string) {
  const project = join(scratch, 'project');
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  // From a git URL, npm first installs the development tools, which may ask for a later Node.
  await install(project, ...(specifier.startsWith('git') ? [] : ['--engine-strict']), specifier);
  return project;
}

/** At the versions that this project uses. */
export function addTools(project: string, ...names: string[]) {
  return install(project, ...names.map((name) => `${name}@${devDependencies[name]}`));
}

function install(project: string, ...specifiers: string[]) {
  return run(project, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...specifiers);
}
