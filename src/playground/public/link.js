// The settings are kept after the address's #, which a browser sends to no server.

/** `show` is the view, and `sample` or `url` the source. An upload cannot be kept. */
export function readLink() {
  const { show, sample, url, ...parameters } = Object.fromEntries(
    new URLSearchParams(location.hash.slice(1)),
  );
  return location.hash.length > 1 ? { show, sample, url, parameters } : undefined;
}

const hasPassword = (url) => /^[^/]*\/\/[^/]*@/.test(url);

export function writeLink({ source, sample }, show, parameters) {
  const url = typeof source === 'string' && !hasPassword(source) && source;
  const pairs = Object.entries({ sample: sample?.name, url, show, ...parameters }).filter(
    ([, value]) => value,
  );
  history.replaceState(null, '', `#${String(new URLSearchParams(pairs)).replaceAll('%2C', ',')}`);
}
