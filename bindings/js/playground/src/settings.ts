/** What the user has chosen. It lives in the form, and after the # in the address. */

export const DEFAULTS = {
  task: "encode",
  message: "aardvark",
  bits: "",
  alphabet: "a-z",
  escape: "fixed",
  arity: "2",
  every: "1",
  halve: "",
  show: "both",
};

export type Settings = typeof DEFAULTS;

const NAMES = Object.keys(DEFAULTS) as (keyof Settings)[];

/** A change of the settings that the user can take with one click. */
export interface Remedy {
  label: string;
  changes: Partial<Settings>;
}

/** A mistake in what the user has typed. Its message is for them. */
export class InputError extends Error {
  constructor(
    message: string,
    readonly remedies: Remedy[] = [],
  ) {
    super(message);
  }
}

/** Each letter has two steps. With `operation`, an update is opened, and that counts from 1. */
export interface Position {
  step: number;
  operation?: number;
}

function field(form: HTMLFormElement, name: string): HTMLInputElement {
  return form.elements.namedItem(name) as HTMLInputElement;
}

export function readForm(form: HTMLFormElement): Settings {
  return Object.fromEntries(NAMES.map((name) => [name, field(form, name).value])) as Settings;
}

export function writeForm(form: HTMLFormElement, settings: Settings): void {
  for (const name of NAMES) {
    const element = field(form, name);
    element.value = settings[name];
    // A list refuses a value that it does not offer.
    if (element.type === "select-one" && element.value === "") element.value = DEFAULTS[name];
  }
}

/** The bare page starts at the first step. An example without a step is shown at its last. */
export function readAddress(): { settings: Settings; position: Position } {
  const given = new URLSearchParams(location.hash.slice(1));
  const entries = NAMES.map((name) => [name, given.get(name) ?? DEFAULTS[name]]);
  const numberOf = (name: string) => {
    const number = Number.parseInt(given.get(name) ?? "", 10);
    return Number.isNaN(number) ? undefined : number;
  };
  const step = location.hash === "" ? 1 : (numberOf("step") ?? Infinity);
  return {
    settings: Object.fromEntries(entries),
    position: { step, operation: numberOf("operation") },
  };
}

export function writeAddress(settings: Settings, { step, operation }: Position): void {
  const changed = NAMES.filter((name) => settings[name] !== DEFAULTS[name]);
  const parameters = new URLSearchParams(changed.map((name) => [name, settings[name]]));
  if (step < Infinity) parameters.set("step", String(step));
  if (operation !== undefined && operation < Infinity)
    parameters.set("operation", String(operation));
  try {
    history.replaceState(null, "", `#${parameters}`);
  } catch {
    // Safari refuses when it is asked too often. A later change will be written.
  }
}

export function wholeNumber(name: string, text: string, least: number, most: number): number {
  const number = Number(text);
  if (!Number.isInteger(number) || number < least || number > most) {
    throw new InputError(`The ${name} must be a whole number from ${least} to ${most}.`);
  }
  return number;
}
