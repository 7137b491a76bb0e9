// Reads the seals that are too blurred, bent or damaged for the quick pass.
import type { Pyramid } from '../../../imaging/pyramid.ts';
import { findPeak, mean } from '../../../imaging/series.ts';
import { RING, packBits } from '../geometry.ts';
import { decodeRing } from '../ring.ts';
import { EMPTY_READING } from '../sightings/reading.ts';
import { type Border, roughPose } from './border.ts';
import { followCreases } from './creases.ts';
import { type Detection, detectionAt } from './detection.ts';
import { lockOn, poseWithin, refine } from './lock-on.ts';
import { type Pose, mirror } from './pose.ts';
import { type Barcode, readBarcode } from './read-barcode.ts';
import { type Ring, readCells, readRing } from './read-ring.ts';

const SECTOR = (2 * Math.PI) / RING.sectors;
/**
 * Few rounds are enough: creases can be followed only in a sharp picture, where a block decodes early or not at all.
 */
const CREASED_ROUNDS = 2;

export function readWithinBorder(border: Border, pyramid: Pyramid, tryBarcode: boolean): Detection {
  const pose = lockOn(pyramid, border);
  const barcode = pose && tryBarcode ? (readBarcode(pyramid, pose) ?? readCreased(pyramid, pose)) : undefined;
  if (barcode) return readRingAround(barcode, pyramid);
  const rings = pose ? [pose, mirror(pose)].map((side) => readRing(pyramid, side)) : [];
  const ring = rings.find(({ id }) => id) ?? readLoneRing(pyramid, border);
  if (pose) return detectionAt(pose, pyramid, ring);
  const rough = roughPose(border);
  return {
    pose: rough,
    reading: ring ? detectionAt(rough, pyramid, ring).reading : EMPTY_READING,
    hasFinderPatterns: false,
  };
}

/** Starts from the flat pose, because a cubic that was fitted to creases misses the ring by more than no cubic does. */
function readCreased(pyramid: Pyramid, { plane, inverted }: Pose): Barcode | undefined {
  const pose = followCreases(pyramid, { plane, inverted });
  return pose && readBarcode(pyramid, pose, CREASED_ROUNDS);
}

/**
 * Reads the ring around a barcode, and refines the pose if that fails. The ring is far outside the barcode, where a
 * small error in the pose, or a curl in the paper, has a larger effect.
 */
export function readRingAround(barcode: Barcode, pyramid: Pyramid, ring = readRing(pyramid, barcode.pose)): Detection {
  if (!ring.id) {
    let { pose } = barcode;
    for (const improve of [refine, followCreases]) {
      pose = improve(pyramid, pose) ?? pose;
      const again = readRing(pyramid, pose);
      if (again.id) return detectionAt(pose, pyramid, again, barcode);
    }
  }
  return detectionAt(barcode.pose, pyramid, ring, barcode);
}

/**
 * Reads a ring by trying every rotation, for when the barcode does not show which way is up. The seal must be seen
 * nearly square on.
 */
function readLoneRing(pyramid: Pyramid, border: Border): Ring | undefined {
  const cellsAt = (turn: number): number[] => readCells(pyramid, poseWithin(border, [turn]));
  const aligned = findPeak(SECTOR / 2, SECTOR / 6, (turn) => mean(cellsAt(turn).map(Math.abs)));
  const pose = poseWithin(border, [aligned.at]);
  for (const side of [pose, mirror(pose)]) {
    const bits = readCells(pyramid, side).map((bit) => bit > 0);
    for (let start = 0; start < RING.cells; start += 2) {
      const cells = packBits([...bits.slice(start), ...bits.slice(0, start)]);
      const id = decodeRing(cells);
      if (id) return { id, cells };
    }
  }
  return undefined;
}
