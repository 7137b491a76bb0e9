// Takes shadow and glare out of a square grid of samples.

const REACH = 4;

/** Each sample's distance from the mean of its surroundings, in their standard deviations. */
export function standardise(seen: Float32Array, weights: Float32Array, side: number): Float32Array {
  const around = averager(weights, side);
  const [level, square] = [around(seen), around(seen.map((value) => value * value))];
  return seen.map((value, at) => {
    const middle = level[at] ?? 0;
    return (value - middle) / Math.sqrt(Math.max(1, (square[at] ?? 0) - middle * middle));
  });
}

/** Rescales the samples so that their local brightness and contrast match those of `model`. */
export function matchLighting(seen: Float32Array, model: Float32Array, side: number): Float32Array {
  const around = averager(new Float32Array(seen.length).fill(1), side);
  const [seenLevel, modelLevel] = [around(seen), around(model)];
  const product = around(seen.map((value, at) => value * (model[at] ?? 0)));
  const square = around(model.map((value) => value * value));
  return seen.map((value, at) => {
    const [actual, expected] = [seenLevel[at] ?? 0, modelLevel[at] ?? 0];
    const gain = ((product[at] ?? 0) - actual * expected) / ((square[at] ?? 0) - expected * expected + 1e-4);
    return expected + (value - actual) / Math.max(1, gain);
  });
}

/** Gives the weighted mean of the surroundings of each sample. */
function averager(weights: Float32Array, side: number): (values: Float32Array) => Float32Array {
  const spread = (values: Float32Array): Float32Array => {
    for (let pass = 0; pass < 4; pass++) values = sumRowsAndTranspose(values, side);
    return values;
  };
  const totals = spread(weights);
  return (values) =>
    spread(values.map((value, at) => value * (weights[at] ?? 0))).map((sum, at) => sum / ((totals[at] ?? 0) + 1e-6));
}

function sumRowsAndTranspose(values: Float32Array, side: number): Float32Array {
  const sums = new Float32Array(values.length);
  for (let row = 0; row < side; row++) {
    for (let column = -REACH, sum = 0; column < side; column++) {
      if (column + REACH < side) sum += values[row * side + column + REACH] ?? 0;
      if (column > REACH) sum -= values[row * side + column - REACH - 1] ?? 0;
      if (column >= 0) sums[column * side + row] = sum;
    }
  }
  return sums;
}
