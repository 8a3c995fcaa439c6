const channel = (name: string): string => `A grey image that becomes the ${name} channel.`;

/** What each further file of a request is for, as the help, the playground and the OpenAPI document say it. */
export const SECOND_IMAGES = {
  overlay: 'An image to paste over the result.',
  red: channel('red'),
  green: channel('green'),
  blue: channel('blue'),
  alpha: channel('alpha'),
};
