// Passes files from the share sheet, through Cache Storage, from the service worker to the page. No network is used.
const INBOX = 'sealcheck-shared';

const addressOf = (ticket: string): string => `./shared/${encodeURIComponent(ticket)}`;

/** Returns the ticket with which the page collects the form. */
export async function keepShared(request: Request): Promise<string> {
  const ticket = crypto.randomUUID();
  const form = new Response(await request.formData());
  await (await caches.open(INBOX)).put(addressOf(ticket), form);
  return ticket;
}

/** Empties the inbox, so that no shared file stays on the device. */
export async function takeShared(ticket: string): Promise<File[]> {
  const form = await (await (await caches.open(INBOX)).match(addressOf(ticket)))?.formData();
  await caches.delete(INBOX);
  const files = form?.getAll('files').filter((part) => part instanceof File && part.name !== '') ?? [];
  const text = form?.get('text');
  if (files.length === 0 && typeof text === 'string' && text) return [new File([text], 'Shared text')];
  return files as File[];
}
