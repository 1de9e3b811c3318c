// Draws the form that the server describes. Users' text only ever goes into values and text nodes.

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

// As error messages name it: "require[2].edges".
function pathOf(group) {
  return group.number === null ? group.table : `${group.table}[${group.number + 1}]`;
}

function control(field, id, at) {
  if (field.kind === "choice") {
    const unset = new Option(field.hints[0] ? `(${field.hints[0]})` : "", "");
    return make("select", { id }, unset, ...field.choices.map((choice) => new Option(choice)));
  }
  if (field.kind === "long") return make("textarea", { id, rows: 8, spellcheck: false, wrap: "off" });
  const input = make("input", { id, placeholder: field.hints[at] ?? "", spellcheck: false });
  if (field.choices.length) input.setAttribute("list", `${id}-choices`);
  if (at) input.ariaLabel = `${field.key}, second`;
  return input;
}

function row(group, field, onEdit) {
  const id = `${pathOf(group)}.${field.key}`;
  const controls = field.values.map((_, at) => control(field, at ? `${id}.2` : id, at));
  const element = make(
    "div",
    { className: `field ${field.kind}` },
    make("label", { htmlFor: id }, field.key.replaceAll("_", " ")),
    make("div", { className: "controls" }, ...controls),
    make("datalist", { id: `${id}-choices` }, ...field.choices.map((choice) => new Option(choice))),
    make("p", { className: "error", role: "alert" }),
  );
  element.dataset.key = id;
  element.oninput = () => {
    const values = controls.map((each) => each.value);
    onEdit({ table: group.table, number: group.number, key: field.key, values });
  };
  return element;
}

function fieldset(group, onEdit) {
  const heading = make("h2", {}, group.number === null ? group.table : `require ${group.number + 1}`);
  if (group.number !== null) {
    const onclick = () => onEdit({ table: group.table, number: group.number });
    heading.append(make("button", { type: "button", onclick }, "remove"));
  }
  const rows = group.fields.map((field) => row(group, field, onEdit));
  const element = make("fieldset", {}, heading, make("p", { className: "error" }), ...rows);
  element.dataset.key = pathOf(group);
  return element;
}

// The fields are made anew only when other keys apply, so that typing is not disturbed.
export function showForm(form, groups, onEdit) {
  const shape = JSON.stringify(groups.map((group) => [pathOf(group), group.fields.map((f) => f.key)]));
  const focused = document.activeElement;
  if (shape !== form.dataset.shape) {
    form.dataset.shape = shape;
    const sets = groups.map((group) => fieldset(group, onEdit));
    const onclick = () => onEdit({ table: "require" });
    sets.splice(-1, 0, make("button", { type: "button", id: "add", onclick }, "Add a requirement"));
    form.replaceChildren(...sets);
  }
  for (const group of groups) {
    for (const field of group.fields) {
      field.values.forEach((value, at) => {
        const element = document.getElementById(`${pathOf(group)}.${field.key}${at ? ".2" : ""}`);
        if (element !== focused) element.value = value;
      });
    }
  }
  if (!focused.isConnected) document.getElementById(focused.id)?.focus();
}

// Puts an error beside the field that it names, or else its table. False if there is neither.
export function showError(form, error) {
  for (const each of form.querySelectorAll(".error")) each.textContent = "";
  for (const each of form.querySelectorAll("[aria-invalid]")) each.removeAttribute("aria-invalid");
  if (!error) return false;
  const places = [...form.querySelectorAll("[data-key]")].reverse();
  const place = places.find(({ dataset: { key } }) => {
    if (error.file) return document.getElementById(key)?.value === error.file;
    return error.key === key || error.key.startsWith(`${key}.`) || error.key.startsWith(`${key}[`);
  });
  if (!place) return false;
  const rest = error.key.slice(place.dataset.key.length).replace(/^\./, "");
  place.querySelector(":scope > .error").textContent = (rest ? `${rest}: ` : "") + error.message;
  for (const each of place.querySelectorAll(":scope > .controls > *")) each.ariaInvalid = "true";
  return true;
}
