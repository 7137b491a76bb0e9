const ISO_8601 = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d(?:\.\d+)?)? ?(Z|[+-]\d\d:?\d\d)?)?$/i;

/** An ISO 8601 date or time; UTC where it names no zone. Undefined for anything else, 30 February included. */
export function parseTime(text: string): Date | undefined {
  const [, day, minutes = '00:00', seconds = ':00', zone = 'Z'] = ISO_8601.exec(text.trim()) ?? [];
  if (!day) return undefined;
  const time = new Date(`${day}T${minutes}${seconds}${zone.toUpperCase().replace(/(\d\d)(\d\d)$/, '$1:$2')}`);
  if (Number.isNaN(time.getTime())) return undefined;
  return new Date(`${day}T00:00:00Z`).toISOString().startsWith(day) ? time : undefined;
}

/** `2026-01-31T09:15:00Z`. */
export function toIsoSeconds(time: Date): string {
  return time.toISOString().replace(/\.\d+Z$/, 'Z');
}

/** `2026-01-31 09:15:00 UTC`, for sentences. */
export function formatTime(time: Date): string {
  if (Number.isNaN(time.getTime())) return 'a time outside the calendar';
  return toIsoSeconds(time).replace('T', ' ').replace('Z', ' UTC');
}

export function earliest(times: readonly (Date | undefined)[]): Date | undefined {
  return times.reduce((first, time) => (time && (!first || time < first) ? time : first), undefined);
}
