import { lazy } from '../../lazy.ts';
import { isArchiveName } from '../../pairing/kinds.ts';
import type { Format } from '../format.ts';
import { findSigstoreFiles, mayBeSigstore } from './sniff.ts';

export const sigstore: Format = {
  name: 'sigstore',
  description: 'Sigstore bundles with npm, PyPI and GitHub attestations',
  async findContent(files) {
    const archives = files.filter(({ name }) => isArchiveName(name));
    const evidence = archives.length > 0 ? await findSigstoreFiles(files) : [];
    return evidence.length === 0 ? [] : (await lazy(import('./artifacts.ts'))).namedArchives(evidence, archives);
  },
  async recognise(drop, context) {
    const files = drop.candidates.filter(mayBeSigstore);
    return files.length === 0 ? undefined : (await lazy(import('./examine.ts'))).recogniseSigstore(files, context);
  },
  adviseOn: async (drop) => (await lazy(import('./where-to-get.ts'))).whereToGet(drop),
};
