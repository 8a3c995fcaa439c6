// Written by `npm run calibrate`.

/** By an error's place in the list that `errorsBetween` gives. */
export const WEIGHTS: Readonly<Record<number, number>> = {
  '1': 0.161,
  '3': 0.0247,
  '8': 0.438,
  '9': 0.146,
  '10': 0.36,
  '11': 0.193,
  '27': 0.164,
  '33': 0.273,
  '42': 0.617,
  '57': 1.72,
  '61': 0.193,
  '73': 0.0134,
  '85': 0.289,
  '91': 0.349,
  '99': 0.167,
  '101': 0.0809,
  '109': 0.425,
};
