// A predicate as the verb of an English sentence. It is a guess from the name's form, and errs towards "has".

/** @param {string} words */
const anyOf = (words) => new RegExp(`^(${words.replaceAll(" ", "|")})$`);

const preposition = anyOf(
  "of by in at on to for from with as into about via near under over after before during within between than upon",
);
const auxiliary = anyOf("has have had is are was were can could may must should will does did");

// Irregular verbs, by the forms that each word is.
const pastOnly = anyOf("wrote sang drew gave took began grew knew ran saw spoke became chose");
const pastAndParticiple = anyOf(
  "taught made built won sold bought led met found held paid sent kept left lost told brought caught shot struck spent",
);
const participleOnly = anyOf(
  "born written given taken known shown drawn grown sung spoken chosen driven seen done begun hidden broken worn " +
    "run set put cast read bound",
);

/** These take no object, so they have no passive. */
const intransitive =
  /^(died|lived|worked|studied|retired|graduated|started|ended|opened|closed|appeared|occurred|happened|arrived|belonged|participated|contributed|acted|starred|played|moved|emigrated|resigned|expired|joined)$/;

/** These say what a thing is when a preposition follows. */
const adjective = anyOf(
  "next close adjacent similar equal equivalent relevant subject native parallel prior due " +
    "present active expert different disjoint consistent dependent famous \\w+[ai]ble",
);

/** Before a value, other words in -s are taken for nouns: "has keywords". */
const measuring = anyOf("weighs costs measures lasts contains holds equals means says reads starts ends begins");

/** @type {Map<string, string>} names of the standard vocabularies that no rule reads well */
const standard = new Map(
  Object.entries({
    type: "is of type",
    "see also": "refers to",
    broader: "is narrower than",
    narrower: "is broader than",
    related: "is related to",
  }),
);

/**
 * Whether a value is a year, a month or a day.
 * @param {string} value
 */
export function isDate(value) {
  return /^[12]\d{3}(-\d\d(-\d\d([T ][\d:.]+(Z|[+-][\d:]+)?)?)?)?$/.test(value);
}

/**
 * @param {string} name as plain() gives it
 * @param {string} [value] the object, if it is a literal
 * @returns {string}
 */
export function verb(name, value) {
  const [, property, quantity] = name.match(/^(.+) (some|only|(?:exactly|min|max|at least|at most) \d+)$/) ?? [];
  if (quantity) return `${verb(property)} ${quantity}`; // an OWL restriction

  const words = name.replace(/^(first|last|originally|formerly) (?=\S+(ed|en|rn|lt)\b)/, "").split(" ");
  const [first, last] = [words[0], words[words.length - 1]];
  const regular = /..[^e]ed$|^(died|used)$/.test(first);
  const participle = regular || pastAndParticiple.test(first) || participleOnly.test(first);
  const present = /[^isu]s$/.test(first);
  const passive = `${first === "born" ? "was" : "is"} ${name}`;

  const known = standard.get(name);
  if (known) return known;
  if (auxiliary.test(first)) return name;
  if (preposition.test(first)) return `is ${name}`;
  if (preposition.test(last)) {
    if ((present && last !== "of") || pastOnly.test(first) || (intransitive.test(first) && last !== "by")) return name;
    const describes = participle || adjective.test(first) || /ed$/.test(words[words.length - 2]);
    return describes || /^(of|as|by|than)$/.test(last) ? passive : `has ${name}`;
  }
  if (words.length === 1 && participle) {
    const when = value !== undefined && isDate(value) && (value.length > "2000-01".length ? "on" : "in");
    if (when || first === "born") return `${intransitive.test(first) ? "" : "was "}${name} ${when || "in"}`;
    if (first === "died") return "died in";
    return participleOnly.test(first) || value !== undefined ? passive : name;
  }
  if (present) return value === undefined || measuring.test(first) ? name : `has ${name}`;
  return pastOnly.test(first) ? name : `has ${name}`;
}
