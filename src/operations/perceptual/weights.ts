// Written by `npm run calibrate`.

/** By an error's place in the list that `errorsBetween` gives. */
export const WEIGHTS: Readonly<Record<number, number>> = {
  '1': 0.16,
  '3': 0.0231,
  '8': 0.439,
  '9': 0.159,
  '10': 0.377,
  '11': 0.186,
  '27': 0.167,
  '33': 0.211,
  '42': 0.646,
  '57': 1.75,
  '61': 0.189,
  '73': 0.0173,
  '85': 0.342,
  '91': 0.316,
  '98': 0.0882,
  '99': 0.117,
  '101': 0.0743,
  '105': 0.00386,
  '109': 0.406,
};
