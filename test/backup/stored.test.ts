// Made by version 0.1.0. People engrave such strings, so every later release must open them: never edit one.

import { expect, it } from 'vitest';
import { codex32, mk1 } from '../../src/backup/index.ts';
import { fromHex } from '../support/index.ts';

const seed = (length) => Uint8Array.from({ length }, (_, i) => i * 37 + 11);

it('opens and writes an unsplit string of each size', () => {
  const strings = [
    'ms10keepspvc9275lcn5suv6c0k3v0mq3xcyf6wa2aeam29s',
    'ms10keepspvc9275lcn5suv6c0k3v0mq3xedcpfw23l0zyey740w38',
    'ms10keepspvc9275lcn5suv6c0k3v0mq3xedcpfw2au2rjhs60z9gja4crfhj',
    'ms10keepspvc9275lcn5suv6c0k3v0mq3xedcpfw2au2rjh5r4rxlynnlv6smeerqu5',
    'ms10keepspvc9275lcn5suv6c0k3v0mq3xedcpfw2au2rjh5r4rxly9euvxrqt243g0eqd0wzf',
    'ms10keepspvc9275lcn5suv6c0k3v0mq3xedcpfw2au2rjh5r4rxly9euvxr2h584rglkfzdw60up6sn83jcad7eqg44gldxelc35smvjklwqzfsa4z053e2sfgw7w0',
  ];
  for (const [i, length] of [16, 20, 24, 28, 32, 64].entries()) {
    expect(codex32.combine(strings[i]).expose()).toEqual(seed(length));
    expect(codex32.encode(seed(length), { id: 'keep' }).exposeText()).toBe(strings[i]);
  }
});

it.each([
  {
    length: 16,
    shares: [
      'MS12KEEPARRG7XVGHLFYSRH23295SGSY93C79C06SFFJNZPZ',
      'MS12KEEPCYPER56TTPR4SS2M6NYDNKU267CTF07HC5ZDCGEJ',
      'MS12KEEPDFE2JNYLKYQXSMMG4MG98N7SNGCPTADER9DYHTAD',
    ],
  },
  {
    length: 64,
    shares: [
      'ms13keepacst67tcl02q2zzezz9fx9we4w7pmwmley5ck8au8hplmdpzpu38edp5sg5r9wx2g54vcnftkggvqk2llm83424q5r2cmd8usdazp4aa9407pjhq5sza7ts',
      'ms13keepc874sp2k7zql9l0raw0598szyp6cw38ylsdthmc5a2mqddgca30ldvzvlnupm050tj60dhczumh5agkc7nyj3mfwuv9m8kzak4euznwjc8vyt4x5qgs9pf2',
      'ms13keepddczrgpl245ks7feqtjje0q29pjw8nulytxru28rd2v2mn97lv9wl7gcuwepv3qne904zt4wmh22tv2gu0y6lcmwm7rssr4x0jpa64pzvuk0ywwteyv4yhx',
      'ms13keepeag5d00kjes3j78d4cgcxgupxuq2kssv69w2j06ys8m6zgwtzfl20plvk6t46qzej4dd5tcg8rlhwzvcvv6h2pfenke2jym8t7urc8zsn8wet6ncdvaudc6',
    ],
  },
])('opens shares of $length bytes, with any one lost', ({ length, shares }) => {
  for (let lost = 0; lost <= shares.length; lost++) {
    expect(codex32.combine(shares.toSpliced(lost, 1)).expose()).toEqual(seed(length));
  }
});

it('opens and writes a card with a standard path', () => {
  const strings = [
    'mk1qpv59hpqqsqs5zcvp59nq4t6q5zg3vs7qypqxpqtxp2h487yay8rxkra5tr7cyfktwq2tjh0zsu4aqagehepw0rpscp627e4g40wrpd5cwkk',
    'mk1qpv59hpp4ffxaakwflke44r77tyaan5kzpnqdzwlq7se9clkg8d8xnnd3fjsk7ld6p2t5nfmfurkc',
  ];
  const card = {
    xpub: 'xpub6DYLKsxfR6wLsxkQ35yRdkv8Y4YWbN5pdWWJE2auZPHTdWVvz6W2DLbrgY52zn5mYsbpxddvP3FFCbKwvDwgeFpZYvKeHHHxLYP9Rz2hWK5',
    path: "m/48'/0'/0'/2'",
    fingerprint: seed(4),
    stubs: [fromHex('0a0b0c0d')],
  };
  expect(mk1.decode(strings)).toMatchObject(card);
  expect(mk1.encode(card)).toEqual(strings);
});

it('opens and writes a testnet card with a path of its own', () => {
  const strings = [
    'MK1QPLLLLZQQQYQQQQQQQQSZQGPQGPQYQSRQVPSXPQYQSZQ2PG9Q5RQVPSXQURSWPL7QVQGQQ0LLLLL7RCYXKRU7QGZQVZQKN8C0MG0XV0A75J4',
    'MK1QPLLLLZPXP2H487YAY8RXKRA5TR7CYFKTWQ2TJH0ZSU4AQAGEHEPW0RPSCP6T2JJDMMVUNLDNT28AUKFMM8FVYRXQ6YA7GFNVCZK86KESZDH',
    'MK1QPLLLLZZQ7SE9CLKG8D8XNND3T9MTXFRDN4DUE2LAVJUT',
  ];
  const card = {
    xpub: 'tpubDC2pzLGUFjkmLd7dkrMPD8PdM9VurSMqAHVQecFaHYskVaDzSE7RC6qHDbR6qGvDY32Fm1whmTrnB7aTJNuZM1dmZJE9eCkAVjBpVbF21Pf',
    path: "m/0/128/2147483647'",
    stubs: Array.from({ length: 8 }, (_, i) => new Uint8Array(4).fill(i)),
  };
  expect(mk1.decode(strings)).toEqual({ ...card, id: 0xfffff, repairs: [] });
  expect(mk1.encode(card, { id: 0xfffff, case: 'upper' })).toEqual(strings);
});

it('opens a string that stands alone', () => {
  expect(mk1.decodeBytes(['mk1qqpvc9275lcn5suv6c3sjtrz863hj04']).bytes).toEqual(seed(10));
});
