import { filterConcurrently } from '../../collections.ts';
import { asMalformed } from '../../errors.ts';
import { lazy } from '../../lazy.ts';
import type { Format } from '../format.ts';
import { maybeSealed } from './sniff.ts';

export const receiz: Format = {
  name: 'receiz',
  description: 'Receiz files',
  unwrap: async (file) => ((await maybeSealed(file)) ? (await load()).withoutTrailer(file) : undefined),
  async recognise(drop, context) {
    const files = await filterConcurrently(
      drop.candidates,
      async (file) => (await maybeSealed(file).catch(asMalformed)) === true,
    );
    return files.length === 0 ? undefined : (await load()).recogniseReceiz(files, drop, context);
  },
};

function load(): Promise<typeof import('./examine.ts')> {
  return lazy(import('./examine.ts'));
}
