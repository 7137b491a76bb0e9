// Suggests the command that downloads the attestation for a package supplied without one. Names taken from a file go
// into the command only if they contain no shell metacharacters.
import { textAt } from '../../encoding/json-path.ts';
import type { Drop } from '../../intake/drop.ts';

const PLAIN = /^@?\w[\w.+/-]*$/;
const PYTHON_FILE = /^(\w[\w.]*)-(\d[\w.+]*)(?:-[\w.-]+\.whl|\.tar\.gz)$/;
const RELEASE_FILE = /\.(?:tar\.gz|tgz|jar|exe|msi|dmg|pkg|deb|rpm|appimage)$/i;

export async function whereToGet({ files, candidates }: Drop): Promise<string | undefined> {
  const [file, second] = files.filter(({ container }) => !container);
  if (!file || second) return undefined;
  const holds = (ending: RegExp): boolean => files.some(({ path }) => ending.test(path.slice(file.path.length)));
  const manifest = await candidates.find(({ path }) => path === `${file.path}/package/package.json`)?.json();
  const [name = '', version = ''] = [textAt(manifest, 'name'), textAt(manifest, 'version')];
  if (PLAIN.test(name) && PLAIN.test(version)) {
    return advice('npm', `curl -o attestations.json "$(npm view ${name}@${version} dist.attestations.url)"`);
  }
  const [, project, release] = PYTHON_FILE.exec(file.name) ?? [];
  if (project && release && holds(/^\/[^/]+\/(?:PKG-INFO|WHEEL)$/)) {
    return advice(
      'PyPI',
      `curl -o provenance.json https://pypi.org/integrity/${project}/${release}/${file.name}/provenance`,
    );
  }
  if (!RELEASE_FILE.test(file.name)) return undefined;
  return advice('GitHub', `gh attestation download ${PLAIN.test(file.name) ? file.name : 'FILE'} -R OWNER/NAME`);
}

function advice(source: string, command: string): string {
  return `If it has an attestation at ${source}, this command gets it: “${command}”. Then check the two together.`;
}
