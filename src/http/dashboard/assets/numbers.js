// Typed numbers. Every field reads them here, so `22,5` is 22.5 in all of them.

const PLAIN = /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i;
/** `1,250` and `2.500`. Nobody ends decimals with a 0 for nothing, but `1.125` is common in inches. */
const MAYBE_THOUSANDS = /^[-+]?[1-9]\d{0,2}(,\d{3}|\.\d\d0)$/;
/** In a list, `22,5` is surely one number, but `0,90` may be two. */
const MAYBE_TWO = /^[-+]?\d+,(0|\d{2,})$/;

/** Stands in a draft for what cannot be sent, so that the form can say why. */
export class Unusable {
  /**
   * @param {string} text As the caller wrote it.
   * @param {string} cause
   */
  constructor(text, cause) {
    this.text = text;
    this.cause = cause;
  }
}

/** @param {string} typed */
export function readNumber(typed) {
  const text = typed.trim().replace("−", "-");
  const number = Number(text.replace(",", "."));
  if (!PLAIN.test(text) || !Number.isFinite(number)) {
    return new Unusable(typed, `“${text}” is no number. Write it as in 1250 or 22.5.`);
  }
  if (MAYBE_THOUSANDS.test(text)) {
    return new Unusable(typed, `“${text}” may mean ${number} or ${text.replace(/[.,]/, "")}. Write one of those.`);
  }
  return number;
}

/**
 * Spaces and semicolons part the numbers, and so do commas that cannot be decimal marks.
 * @param {string} typed
 */
export function readNumbers(typed) {
  const numbers = [];
  for (const word of typed.split(/,?[\s;°]+|,$/).filter(Boolean)) {
    if (MAYBE_TWO.test(word)) {
      const advice = "Put a space between numbers, or a point before decimals.";
      return new Unusable(typed, `“${word}” may be one number or two. ${advice}`);
    }

    const pieces = word.split(",");
    const isList = pieces.length > 2 || word.includes(".");
    for (const piece of isList ? pieces : [word]) {
      const number = readNumber(piece);
      if (number instanceof Unusable) return new Unusable(typed, number.cause);
      numbers.push(number);
    }
  }
  return numbers;
}
