const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

const MONTH = `(?<month>${MONTHS.join('|')})`;
const TIME = String.raw`(?<hour>[01]\d|2[0-3]):(?<minute>[0-5]\d):(?<second>[0-5]\d|60)`;

/** RFC 9110, 5.6.7: today's form and that of RFC 850, then C's `asctime`. */
const FORMS = [
  String.raw`^[a-z]{3,9}, (?<day>\d\d?)[ -]${MONTH}[ -](?<year>\d{4}|\d\d) ${TIME} GMT$`,
  String.raw`^[a-z]{3} ${MONTH} +(?<day>\d\d?) ${TIME} (?<year>\d{4})$`,
].map((form) => new RegExp(form, 'i'));

/** A year of two digits is the latest one that is at most 50 years ahead. */
function fullYear(digits: string): number {
  const latest = new Date().getUTCFullYear() + 50;
  return digits.length === 4 ? Number(digits) : latest - ((latest - Number(digits)) % 100);
}

/** Gives Unix time in milliseconds. `Date.parse` would take `3600` for a year, and `asctime`'s form for local time. */
export function parseHttpDate(text = ''): number | undefined {
  const parts = FORMS.map((form) => form.exec(text.trim())?.groups).find(Boolean);
  if (!parts) return undefined;
  const [day, hour, minute, second] = [parts.day, parts.hour, parts.minute, parts.second].map(Number);
  return Date.UTC(fullYear(parts.year), MONTHS.indexOf(parts.month.toLowerCase()), day, hour, minute, second);
}
