/**
 * A request is `{ source, parameters, extras }`: a File or a URL as text, names with their values, and
 * names with their Files.
 */

let key = '';

export function setKey(typed) {
  // As UTF-8 bytes, which is what curl would send. A character beyond Latin-1 cannot go in a header.
  key = String.fromCharCode(...new TextEncoder().encode(typed.trim()));
}

/** Relative to the page, so that the service may stand behind a path prefix. */
export function addressOf(route, { source, parameters = {} }) {
  const query = String(
    new URLSearchParams({ ...(typeof source === 'string' && { url: source }), ...parameters }),
  );
  const address = new URL(route, document.baseURI);
  address.search = query.replaceAll('%2C', ',');
  // A proxy's password in the page's own address must not reach a copied command.
  return address.origin + address.pathname + address.search;
}

export const filesOf = ({ source, extras = {} }) =>
  Object.entries({ ...(typeof source !== 'string' && { file: source }), ...extras });

function bodyOf(request) {
  const files = filesOf(request);
  const form = new FormData();
  for (const [name, file] of files) form.append(name, file);
  return files.length > 0 ? form : null;
}

/** The service explains itself. A proxy in front of it may send anything. */
async function refusalOf({ status, response }) {
  const problem = await new Response(response).json().catch(() => undefined);
  const fallback =
    status === 413 ? 'The file is too large for this server.' : `The server answered with status ${status}.`;
  return Object.assign(new Error(problem?.detail ?? fallback), { status });
}

/** Gives `{ blob, header }`. It uses XMLHttpRequest because fetch cannot report an upload's progress. */
export function send(route, request, { signal, onUpload }) {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const [xhr, body] = [new XMLHttpRequest(), bodyOf(request)];
    xhr.open(body ? 'POST' : 'GET', addressOf(route, request));
    xhr.responseType = 'blob';
    if (key) xhr.setRequestHeader('Authorization', `Bearer ${key}`);
    xhr.upload.onprogress = ({ loaded, total }) => onUpload?.(loaded / total);
    xhr.onload = async () => {
      if (xhr.status === 200) resolve({ blob: xhr.response, header: (name) => xhr.getResponseHeader(name) });
      else reject(await refusalOf(xhr));
    };
    xhr.onerror = () =>
      reject(
        new Error(
          'The request did not get through: the service may be down, or the file too large or unreadable.',
        ),
      );
    xhr.onabort = () => reject(signal.reason);
    signal.addEventListener('abort', () => xhr.abort());
    xhr.send(body);
  });
}

/** Those of a request's parameters that say how to read its source. */
export const readingOf = ({ parameters }) =>
  Object.fromEntries(Object.entries(parameters).filter(([name]) => ['page', 'raw'].includes(name)));
