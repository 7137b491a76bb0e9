// npx tsx test/issuing/read-rate.ts [frames for each condition]
// Prints how many simulated camera frames verify, for the same seals and shots with their labels and without.
import { verify } from '../../src/node/library.ts';
import { CONDITIONS, type Condition } from '../support/frame-conditions.ts';
import { cameraFrame, seededSeal } from '../support/frames.ts';

const FRAMES = Number(process.argv[2] ?? 8);
const LABELS = /<g id="labels".*\n<\/g>/s;

const read = { labelled: 0, bare: 0 };
const conditions = Object.keys(CONDITIONS) as Condition[];
for (const condition of conditions) {
  for (let index = 0; index < FRAMES; index++) {
    const seed = `${condition}-${index}`;
    const { svg, key } = await seededSeal(seed);
    if (!LABELS.test(svg)) throw new Error('The seal has no labels to take away');
    const isRead = async (drawing: string) => {
      const frame = { path: 'frame.jpg', data: await cameraFrame(drawing, condition, seed) };
      return (await verify([frame], { trust: key.trust })).verdict === 'VERIFIED';
    };
    read.labelled += Number(await isRead(svg));
    read.bare += Number(await isRead(svg.replace(LABELS, '')));
  }
}
console.log(`Of ${FRAMES * conditions.length} frames: ${read.labelled} read with labels, ${read.bare} without`);
