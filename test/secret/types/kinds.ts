import { lockedMemory } from 'hardbytes/guarded';
import { Secret } from 'hardbytes/secret';

const AesKey = Secret.kind('AesKey', { length: 32, cloneable: true });
const MacKey = Secret.kind('MacKey', { length: 32 });

declare function encrypt(key: Secret<'AesKey'>): void;
declare function store(key: Secret): void;

using key = AesKey.random({ memory: lockedMemory() });
using loan = key.borrow();
encrypt(key);
encrypt(key.clone());
encrypt(AesKey.take(Secret.from(loan.view)));
store(key);
key.kind satisfies 'AesKey';
key.use((view) => view.length) satisfies number;

declare const anything: unknown;
if (AesKey.is(anything)) encrypt(anything);

// @ts-expect-error: another kind of the same length
encrypt(MacKey.random());
// @ts-expect-error: a clone keeps its kind
encrypt(MacKey.random().clone());
// @ts-expect-error: no kind
encrypt(Secret.random(32));
// @ts-expect-error: plain bytes
encrypt(key.expose());
// @ts-expect-error: a string is not bytes
Secret.from('c0ffee');
// @ts-expect-error: a memory cannot be made by hand
Secret.random(32, { memory: { name: 'locked' } });
// @ts-expect-error: the constructor is private
new Secret(undefined);
