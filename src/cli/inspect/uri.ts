// What a payment URI (BIP 21 and BIP 321) asks for, besides its address.

import type { Finding } from './finding.ts';

/** Others are only counted, since nothing says that they are public. */
const SHOWN: readonly string[] = ['amount', 'label', 'message'];

/** `query` is what follows the `?`. A parameter that is given twice is shown twice, since wallets differ on which counts. */
export function describeUri(scheme: string, query: string): Finding {
  const parameters = [...new URLSearchParams(query.replaceAll('+', '%2B'))];
  const valuesOf = (name: string): string[] =>
    parameters.filter(([key]) => key.toLowerCase() === name).map(([, value]) => value);
  const shown = SHOWN.filter((name) => valuesOf(name).length > 0).map((name) => [
    name,
    valuesOf(name).join(' and '),
  ]);
  const others = parameters.filter(([key]) => !SHOWN.includes(key.toLowerCase())).length;
  const fields = { scheme, ...Object.fromEntries(shown), ...(others > 0 && { otherParameters: others }) };
  const isPayment = !scheme.endsWith('nostr');
  return {
    type: isPayment ? 'payment-uri' : 'nostr-uri',
    title: isPayment ? 'Payment URI' : 'Nostr link',
    fields,
  };
}
