// Written by `npm run calibrate`.

/** By an error's place in the list that `errorsBetween` gives. */
export const WEIGHTS: Readonly<Record<number, number>> = {
  '1': 0.102,
  '2': 0.195,
  '3': 0.037,
  '8': 0.406,
  '9': 0.0786,
  '15': 0.000586,
  '21': 0.00226,
  '25': 0.121,
  '27': 0.0671,
  '33': 1.08,
  '35': 0.282,
  '50': 0.657,
  '51': 0.186,
  '58': 1.65,
  '59': 0.0301,
  '61': 0.162,
  '85': 0.628,
  '98': 1.21,
  '103': 0.0501,
  '114': 1.04,
};
