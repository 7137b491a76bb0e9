import sharp from 'sharp';
import { utf8 } from '../../engine/encoding/bytes.ts';
import { GROUND_RADIUS } from '../../engine/formats/seal/geometry.ts';
import { loadResvg, renderSvg } from '../../engine/imaging/resvg.ts';
import { bundleFiles } from '../../issuer/bundle.ts';
import { nodePlatform } from '../platform.ts';

/** Even, so that the barcode's edges, which lie on half modules, fall between pixels. */
const PIXELS_PER_MODULE = 10;
const SIDE = 2 * GROUND_RADIUS * PIXELS_PER_MODULE;
const SIDE_INCHES = 50 / 25.4;

/** The files that sealing adds, `seal.png` among them, by path. */
export async function drawBundle(...parts: Parameters<typeof bundleFiles>): Promise<Map<string, Uint8Array>> {
  const texts = bundleFiles(...parts);
  const files = new Map([...texts].map(([path, text]) => [path, utf8(text)]));
  return files.set('seal/seal.png', await toPng(texts.get('seal/seal.svg') ?? ''));
}

/** A seal's SVG as a PNG that word processors place at the same 50 mm. Outside the disc it is transparent. */
async function toPng(svg: string): Promise<Uint8Array> {
  await loadResvg(nodePlatform);
  const { data, width, height } = renderSvg(svg, SIDE);
  // A reader that drops transparency then sees a white page, not a black one.
  for (let at = 0; at < data.length; at += 4) if (data[at + 3] === 0) data.fill(255, at, at + 3);
  return sharp(data, { raw: { width, height, channels: 4 } })
    .withDensity(SIDE / SIDE_INCHES)
    .png()
    .toBuffer();
}
