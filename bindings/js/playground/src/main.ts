/** Connects the form, the step controls and the address to the two panels. */

import { NotInAlphabet, listFor } from "./alphabet.js";
import { Panel } from "./panel.js";
import { Run } from "./run.js";
import { InputError, type Settings, readAddress, readForm } from "./settings.js";
import { writeAddress, writeForm } from "./settings.js";

const byId = <Kind = HTMLElement>(id: string) => document.getElementById(id) as Kind;

const form = byId<HTMLFormElement>("settings");
const slider = byId<HTMLInputElement>("step");
const panels = (["vitter", "fgk"] as const).map(
  (algorithm) =>
    new Panel(algorithm, byId("panel"), (bits) => {
      change({ task: "decode", bits });
      byId("bits-field").focus();
    }),
);

let shown: { panel: Panel; run: Run }[] = [];
let step = 0;

function goTo(wanted: number): void {
  const last = 2 * Math.max(0, ...shown.map(({ run }) => run.letters.length));
  step = Math.max(0, Math.min(wanted, last));
  slider.max = String(last);
  slider.value = String(step);
  byId("step-name").textContent = `Step ${step} of ${last}`;
  // A button that was really disabled would lose the keyboard's focus.
  for (const id of ["first", "back"]) byId(id).ariaDisabled = String(step === 0);
  for (const id of ["next", "last"]) byId(id).ariaDisabled = String(step === last);
  for (const { panel, run } of shown) panel.show(run, step);
  writeAddress(readForm(form), step);
}

function runAgain(wantedStep: number): void {
  const settings = readForm(form);
  byId("message-field").hidden = settings.task !== "encode";
  byId("bits-field").hidden = settings.task !== "decode";
  const chosen = panels.filter(({ algorithm }) => ["both", algorithm].includes(settings.show));
  let problem: InputError | undefined;
  try {
    shown = chosen.map((panel) => ({ panel, run: new Run(panel.algorithm, settings) }));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    [shown, problem] = [[], error];
  }
  byId("problem").textContent = problem?.message ?? "";
  byId("fit-alphabet").hidden = !(problem instanceof NotInAlphabet);
  byId("results").hidden = problem !== undefined;
  byId("panels").replaceChildren(...shown.map(({ panel }) => panel.element));
  goTo(wantedStep);
}

function change(changes: Partial<Settings>): void {
  writeForm(form, { ...readForm(form), ...changes });
  runAgain(Infinity);
}

function followAddress(): void {
  const address = readAddress();
  writeForm(form, address.settings);
  runAgain(address.step);
}

/** An arrow key steps, unless it already means something where it was pressed. */
function onKey(event: KeyboardEvent): void {
  const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const hasModifier = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
  const target = event.target as Element;
  const isScrollingTree = target.matches(".tree") && target.scrollWidth > target.clientWidth;
  const isTaken = isScrollingTree || target.matches("input, select, textarea");
  if (direction !== undefined && !hasModifier && !isTaken) goTo(step + direction);
}

form.oninput = (event) => {
  const isNewText = (event.target as Element).matches("textarea, [name=task]");
  runAgain(isNewText || shown.length === 0 ? Infinity : step);
};
form.onsubmit = (event) => event.preventDefault();
slider.oninput = () => goTo(Number(slider.value));
byId("first").onclick = () => goTo(0);
byId("back").onclick = () => goTo(step - 1);
byId("next").onclick = () => goTo(step + 1);
byId("last").onclick = () => goTo(Infinity);
byId("fit-alphabet").onclick = () => {
  change({ alphabet: listFor(readForm(form).message) });
  byId("message-field").focus();
};
addEventListener("keydown", onKey);
addEventListener("hashchange", followAddress);
followAddress();
