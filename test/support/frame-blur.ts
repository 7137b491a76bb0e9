// Blurs a picture of one number a pixel.
type Tap = { x: number; y: number; weight: number };

function gaussian(deviation: number, x: number, y: number): Tap[] {
  const reach = Math.ceil(3 * deviation);
  const steps = Array.from({ length: 2 * reach + 1 }, (_, index) => index - reach);
  return steps.map((step) => ({ x: step * x, y: step * y, weight: Math.exp(-0.5 * (step / deviation) ** 2) }));
}

export function smear(length: number, angle: number): Tap[] {
  const steps = Array.from({ length: 24 }, (_, index) => ((index + 0.5) / 24 - 0.5) * length);
  return steps.map((at) => ({ x: Math.round(at * Math.cos(angle)), y: Math.round(at * Math.sin(angle)), weight: 1 }));
}

export function convolve(frame: Float32Array, width: number, taps: Tap[]) {
  const total = taps.reduce((sum, { weight }) => sum + weight, 0);
  const result = new Float32Array(frame.length);
  for (const { x, y, weight } of taps) {
    const [offset, share, last] = [y * width + x, weight / total, frame.length - 1];
    for (let at = 0; at <= last; at++) result[at] += share * frame[Math.max(0, Math.min(last, at + offset))];
  }
  return result;
}

export function disc(radius: number): Tap[] {
  const steps = Array.from({ length: 2 * Math.ceil(radius) + 1 }, (_, index) => index - Math.ceil(radius));
  const taps = steps.flatMap((y) => steps.map((x) => ({ x, y, weight: Math.min(1, radius + 0.5 - Math.hypot(x, y)) })));
  return taps.filter(({ weight }) => weight > 0);
}

export function soften(frame: Float32Array, width: number, deviation: number) {
  return convolve(convolve(frame, width, gaussian(deviation, 1, 0)), width, gaussian(deviation, 0, 1));
}
