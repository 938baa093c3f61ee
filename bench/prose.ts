// Model-written sample prose in several scripts, shuffled by sentence into inputs of any size.

import { flatString } from './case.ts';
import { seededBytes } from './random.ts';

/** Sentences of each language, separated by `|`. */
const PROSE = {
  english:
    'The ferry left at seven, and the harbour was quiet again. |We had planned to walk to the lighthouse, but the path was closed. |Tickets cost 12.50 and can be bought on board. |By noon the fog had lifted from the northern hills.\n|Nobody in the village could remember a drier summer. |Please keep your receipt until the end of the journey. ',
  french:
    'Le bac est parti à sept heures, et le port a retrouvé son calme. |Nous voulions aller jusqu’au phare, mais le sentier était fermé. |Le billet coûte 12,50 € et s’achète à bord. |Vers midi, la brume s’était levée sur les collines.\n|Personne au village ne se souvenait d’un été plus sec. |Veuillez garder votre reçu jusqu’à l’arrivée. ',
  czech:
    'Přívoz odplul v sedm a přístav zase ztichl. |Chtěli jsme dojít k majáku, ale cesta byla uzavřená. |Jízdenka stojí 120 Kč a koupíte ji na palubě. |Kolem poledne se mlha nad kopci zvedla.\n|Nikdo ve vsi nepamatoval sušší léto. ',
  russian:
    'Паром отошёл в семь, и в гавани снова стало тихо. |Мы собирались дойти до маяка, но тропа была закрыта. |Билет стоит 250 рублей, купить его можно на борту. |К полудню туман над северными холмами рассеялся.\n|Никто в деревне не помнил более сухого лета. |Сохраняйте чек до конца поездки. ',
  greek:
    'Το πλοίο έφυγε στις επτά και το λιμάνι ησύχασε πάλι. |Θέλαμε να πάμε ως τον φάρο, αλλά το μονοπάτι ήταν κλειστό. |Το εισιτήριο κοστίζει 12 ευρώ. |Ως το μεσημέρι η ομίχλη είχε διαλυθεί.\n',
  hebrew:
    'המעבורת יצאה בשבע, והנמל שוב היה שקט. |רצינו ללכת אל המגדלור, אבל השביל היה סגור. |כרטיס עולה 25 שקלים. |עד הצהריים התפזר הערפל מעל הגבעות.\n',
  arabic:
    'غادرت العبارة في السابعة، وعاد الهدوء إلى الميناء. |أردنا السير إلى المنارة، لكن الطريق كان مغلقا. |ثمن التذكرة 12 دينارا. |عند الظهر انقشع الضباب عن التلال.\n',
  thai: 'เรือข้ามฟากออกตอนเจ็ดโมง แล้วท่าเรือก็เงียบลงอีกครั้ง |เราตั้งใจจะเดินไปประภาคาร แต่ทางปิด |ตั๋วราคา 120 บาท ซื้อได้บนเรือ |พอถึงเที่ยงหมอกก็จางหายไป\n',
  japanese:
    'フェリーは7時に出港し、港はまた静かになった。|灯台まで歩くつもりだったが、遊歩道は閉鎖されていた。|乗船券は1,250円で、船内でも購入できます。|昼ごろには北の丘の霧もすっかり晴れた。\n|これほど雨の少ない夏は、村の誰も覚えていないという。|詳しい時刻表はWebサイトをご覧ください。',
  simplified:
    '渡轮7点离港，码头又安静了下来。|我们本想走到灯塔，可是小路已经封闭。|船票每张25元，也可以上船购买。|到了中午，北边山上的雾已经散去。\n|村里没有人记得比今年更干旱的夏天。|详细时刻表请查看App或官方网站。',
  traditional:
    '渡輪7點離港，碼頭又安靜了下來。|我們本想走到燈塔，可是小路已經封閉。|船票每張120元，也可以上船購買。|到了中午，北邊山上的霧已經散去。\n|村裡沒有人記得比今年更乾旱的夏天。|詳細時刻表請查看App或官方網站。',
  korean:
    '여객선은 7시에 떠났고 항구는 다시 조용해졌다. |등대까지 걸어갈 생각이었지만 산책로가 막혀 있었다. |표는 12,500원이며 배에서도 살 수 있습니다. |정오가 되자 북쪽 언덕의 안개가 걷혔다.\n|마을 사람 누구도 이보다 가문 여름을 기억하지 못했다. ',
  chat: 'made it to the ferry 🎉 |the path is closed 😭😭 |café first? ☕ |look at that fog 🌫️\n|ok, see you at 7 👍🏽 |¿dónde están los billetes? 🤔 ',
} as const;

export type Language = keyof typeof PROSE;

/** Prose that takes at most `size` bytes, and as near as whole characters allow, by the measure of `lengthOf`. */
export function prose(
  language: Language,
  size: number,
  seed: number,
  lengthOf: (text: string) => number,
): string {
  const sentences = PROSE[language].split('|');
  const lengths = sentences.map(lengthOf);
  const parts: string[] = [];
  let room = size;
  for (const roll of seededBytes(size, seed)) {
    const index = roll % sentences.length;
    if (lengths[index] > room) {
      const characters = [...sentences[index]];
      while (lengthOf(characters.join('')) > room) characters.pop();
      parts.push(...characters);
      break;
    }
    parts.push(sentences[index]);
    room -= lengths[index];
  }
  return flatString(parts.join(''));
}
