// Measures contrast, so that a channel too faint for a person to see counts as unread even if it could be decoded.
import type { Sampler } from '../../../imaging/pyramid.ts';
import { tabulate } from '../../../imaging/series.ts';
import { BARCODE, RING, ringPoint } from '../geometry.ts';
import { CENTRE } from './qr-grid.ts';

/** Ink must stand out from the ground by this many grey levels, and by this share of the whole seal's contrast. */
const FAINTEST = { levels: 12, share: 0.15 };

const BARCODE_PROBES = tabulate(2 * BARCODE.modules, (step) => ({
  x: ((step * 37) % BARCODE.modules) - CENTRE,
  y: (step >> 1) - CENTRE,
}));
const RING_PROBES = tabulate(RING.cells / 4, (step) => ringPoint(4 * step + (step % 2), 0.5, 0.5));

/** In grey levels: the barcode's contrast, and the least that counts as ink anywhere on this seal. */
export function contrastOf(ink: Sampler): { barcode: number; faintest: number } {
  const [barcode = 0, ring = 0] = [BARCODE_PROBES, RING_PROBES].map((probes) => {
    const values = probes.map(({ x, y }) => ink(x, y));
    return Math.max(...values) - Math.min(...values);
  });
  return { barcode, faintest: Math.max(FAINTEST.levels, FAINTEST.share * Math.max(barcode, ring)) };
}
