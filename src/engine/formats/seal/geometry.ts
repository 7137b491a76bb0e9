// The dimensions of a seal's picture. The unit is one QR module, the origin is the centre, and y points down.
import type { Point } from '../../imaging/gray.ts';

/** The XML namespace of the element in an SVG's metadata that holds a copy of the record. */
export const SEAL_NAMESPACE = 'urn:sealcheck:seal1';

export const GROUND_RADIUS = 64;
export const BORDER = { inner: 59.5, outer: 61 };
export const BARCODE = { version: 12, modules: 65, clearZone: 4 };
export const RING = { cells: 256, sectors: 128, inner: 50, trackWidth: 4 };

/** A point of a ring cell: `along` runs clockwise and `across` outward, each from 0 to 1. */
export function ringPoint(cell: number, along: number, across: number): Point {
  const angle = ((Math.floor(cell / 2) + along) / RING.sectors) * 2 * Math.PI;
  const radius = RING.inner + ((cell % 2 === 0 ? 1 : 0) + across) * RING.trackWidth;
  return { x: radius * Math.sin(angle), y: -radius * Math.cos(angle) };
}

/** Packs eight bits into each byte, the most significant first. */
export function packBits(bits: readonly boolean[]): Uint8Array {
  const bytes = new Uint8Array(Math.ceil(bits.length / 8));
  for (let index = 0; index < bits.length; index++) {
    if (bits[index]) bytes[index >> 3] = (bytes[index >> 3] ?? 0) | (0x80 >> (index & 7));
  }
  return bytes;
}

export function unpackBits(bytes: Uint8Array): boolean[] {
  return Array.from(
    { length: bytes.length * 8 },
    (_, index) => ((bytes[index >> 3] ?? 0) & (0x80 >> (index & 7))) !== 0,
  );
}
