// What a header means, in any letter case and in the main European and East Asian languages.

export type Field = 'adjusted' | 'close' | 'last' | 'open' | 'high' | 'low' | 'volume';

/** Lower case, without accents. */
export function plain(text: string): string {
  return text
    .toLowerCase()
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replaceAll('ł', 'l')
    .replaceAll('ø', 'o')
    .replaceAll('ı', 'i');
}

let last = { header: '', key: '' };

/** Its letters alone, without a unit in brackets: `<CLOSE>`, `4. close` and `Close (USD)` are all `close`. */
function keyOf(header: string): string {
  // One header is asked about many times in a row.
  if (header !== last.header)
    last = { header, key: plain(header.slice(0, 80).replace(/(?<=.)[([（].*/, '')).replace(/\P{L}/gu, '') };
  return last.key;
}

function among(words: string): (header: string) => boolean {
  const known = new Set(words.split(/\s+/).map(plain));
  return (header) => known.has(keyOf(header));
}

/** `store` names a key, but `store_1` is one store's series. */
function unnumbered(words: string): (header: string) => boolean {
  const isKnown = among(words);
  return (header) => isKnown(header) && !/\d/.test(header);
}

const FIELDS: Record<Field, (header: string) => boolean> = {
  adjusted: among(`adjclose adjustedclose adjusted closeadj closeadjusted adjustedcloseprice adjcloseprice adjprice
    adjustedprice adjschluss bereinigterschlusskurs schlusskursbereinigt clotureajustee coursajuste cierreajustado
    chiusuraaggiustata chiusurarettificata fechamentoajustado
    复权收盘价 后复权收盘价 前复权收盘价 调整后收盘价 調整後收盤價 經調整收市價 調整後終値 終値調整値 수정종가 скоррзакрытие
    скорректированноезакрытие düzeltilmişkapanış düzkapanış`),
  close: among(`close closelast closeprice closingprice closing schluss schlusskurs cloture fermeture coursdecloture
    cierre preciodecierre chiusura fechamento fecho slot slotkoers zamkniecie kurszamkniecia stangning stangningskurs
    slutkurs sluttkurs lukkekurs закрытие закр ценазакрытия kapanış kapanışfiyatı 收盘 收盘价 收盤 收盤價 收市 收市价
    收市價 今收 今收盘 終値 引値 종가`),
  last: among(`price last lastprice pxlast settle settlement kurs zuletzt letzter preis dernier cours prix ultimo
    precio prezzo preco laatste koers prijs ostatnio cena senaste цена последняя şimdi fiyat sonfiyat
    最新价 现价 价格 現在値 현재가`),
  open: among(`open openprice opening openingprice eroffnung eroeffnung eroffnungskurs eroffn erster ouverture ouv
    apertura abertura openingskoers otwarcie oppning открытие откр ценаоткрытия açılış açılışfiyatı 开盘 开盘价 開盤
    開盤價 开市 開市 今开 始値 시가`),
  high: among(`high highprice hoch hochst hochstkurs tageshoch haut plushaut maximo maxima massimo max hoog hoogste
    najwyzszy hogst hogsta максимум макс yüksek enyüksek 最高 最高价 最高價 高値 고가`),
  low: among(`low lowprice tief tiefst tiefstkurs tagestief bas plusbas minimo minima min laag laagste najnizszy lagst
    lagsta минимум мин düşük endüşük 最低 最低价 最低價 安値 저가`),
  volume: among(
    'volume vol volumen volumi wolumen wol volym stuck stucke объем hacim hac 成交量 交易量 成交股數 出来高 거래량',
  ),
};

export function fieldOf(header: string): Field | undefined {
  return (Object.keys(FIELDS) as Field[]).find((field) => FIELDS[field](header));
}

/** Counts, which are whole and may be written as `12.5M`. */
export function namesAmount(header: string): boolean {
  return FIELDS.volume(header) || /volume|turnover|umsatz|marketcap|shares|tickvol/.test(keyOf(header));
}

/** Headers that can mean nothing but the rows' dates. */
export const namesTheDate = among('date observationdate datum fecha timeperiod dtyyyymmdd');
export const namesYear = among('year yr jahr annee ano anno jaar rok год yıl 年 年份 년 연도');
export const namesMonth = among('month mon monat mois mes mese maand miesiac period месяц 月 月份 월');
export const namesQuarter = among('quarter qtr quartal trimestre kwartaal kwartal');
export const namesDay = among('day tag jour dia giorno dag dzien');
export const namesClock = among('time zeit uhrzeit heure hora ora tijd czas godzina tid время');
const namesOtherDate = among(`date dates datum fecha data dato дата datetime timestamp sasdate ds dt ts t d epoch unix
  periode periodo zeitraum week yyyymmdd yyyymm tarih 日期 交易日期 日付 年月日 날짜 일자`);
const DATE_WORDS = [namesTheDate, namesOtherDate, namesYear, namesMonth, namesQuarter, namesDay, namesClock];

/** Also by one of a few words, as in `open_time` and `TradeDate`. */
export function namesDate(header: string): boolean {
  if (header.length > 40) return false;
  const words = header.split(/\P{L}+|(?<=\p{Ll})(?=\p{Lu})/u).filter((word) => word.length > 2);
  return [header, ...(words.length <= 3 ? words : [])].some((word) => DATE_WORDS.some((names) => names(word)));
}

export const namesTicker = among('ticker tickers symbol symbole simbolo symbool');
export const namesSeries = among(`series seriesid seriesname serie reihe key uniqueid instrument isin currency wahrung
  devise divisa moneda valuta waluta variable indicator asset pair`);
export const namesValue = among('obsvalue value rate wert valeur valor valore waarde wartosc');
/** SDMX puts attributes beside this column, and some of them are numbers. */
export const namesObservation = among('obsvalue');

/** As statsforecast, AutoGluon and their like head it. Such a column names the series, also with numbers. */
export const namesSeriesId = unnumbered('uniqueid itemid seriesid timeseriesid tsid');
export const namesEntity =
  unnumbered(`id key code store shop item sku product article dept department branch site station sensor meter
  customer account region zone series permno`);

/** A column whose numbers name things, such as `store` or `store_nbr`. */
export function namesKey(header: string): boolean {
  return (
    namesEntity(header) ||
    namesSeriesId(header) ||
    /[ _.-](id|nbr|no|code|key)$/i.test(header) ||
    /[a-z]I[dD]$/.test(header)
  );
}

const namesCycle = among(
  'week weekofyear weeknumber weekday dayofweek dow dayofmonth dayofyear doy hour minute season',
);
export const namesDatePart = (header: string): boolean =>
  !/\d/.test(header) && [namesYear, namesQuarter, namesMonth, namesDay, namesCycle].some((names) => names(header));

/** What pandas and R call the index of a frame that they wrote out. */
export function namesFrameIndex(header: string): boolean {
  return /^(unnamed: \d+|level_0|__index_level_\d+__|\.{3}1)$/i.test(header);
}

export function namesIndex(header: string): boolean {
  return (
    namesFrameIndex(header) || /^(index|idx|s\.?no?\.?|#|no\.?|nr\.?|row([\W_]?(id|no|num(ber)?))?|id|x)$/i.test(header)
  );
}

const namesRemark = among('unit units einheit unite unidad source quelle comment kommentar frequency description');

/** The first cell of a row that describes the columns without naming them. */
export function labelsRemark(cell: string): boolean {
  return cell.endsWith(':') || namesRemark(cell);
}

/** The first cell of a line about the file, as statistical offices write them above the data. */
export function labelsMetadata(cell: string): boolean {
  return /\b(source|release|notes?|updated?|preunit|step|format|range|span)\b/i.test(cell);
}
