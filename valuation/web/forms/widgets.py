"""Fields on the page. Each shows its cell of the draft, and writes an edit back before the page reruns."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any

import streamlit as st

from valuation.locale import Mark
from valuation.messages import N_, InputError, Message
from valuation.web.forms.case import Case
from valuation.web.forms.form import Field
from valuation.web.forms.pasting import doubt
from valuation.web.reader import _, localizer, plain, reader


def hold(key: str, shown: object) -> str:
    """Make a widget show something. One that already does is left alone, to keep a half-typed edit.

    Give the widget the same thing as its default too: that is what it shows when it is first drawn.
    """
    if key not in st.session_state or st.session_state[key] != shown:
        st.session_state[key] = shown
    return key


def describe(case: Case, problem: Message) -> str:
    """A message after the label of the field that it is about."""
    key = problem.field
    while key and key not in case.form.fields:
        key = key.rpartition(".")[0]
    return f"{_(case.form.fields[key].label)}: {_(problem)}" if key else _(problem)


def in_words(spec: Field, cell: Any) -> str:
    """A cell of any kind, as a sentence or a table would show it."""
    if isinstance(cell, bool):
        return _("Yes") if cell else _("No")
    return _(spec.options[cell]) if spec.options and cell is not None else spec.show(cell, localizer())


def show_errors(case: Case, problems: Iterable[Message]) -> None:
    st.error("\n\n".join(plain(describe(case, problem)) for problem in problems), icon=":material/error:")


@contextmanager
def refusals_shown(case: Case) -> Iterator[None]:
    """End part of a page at a refusal, and give its reason unless a field there has given it already."""
    try:
        yield
    except InputError as error:
        if elsewhere := [problem for problem in error.problems if not case.is_flagged(problem)]:
            show_errors(case, elsewhere)


def remarks(case: Case, keys: Iterable[str]) -> None:
    """Under some fields: what is wrong with them, and how a doubtful entry was read."""
    for key in keys:
        problems = [problem for problem in case.problems if problem.field == key]
        if key in case.form.view or f"{key}#" in case.draft:
            problems += filter(None, [case.form.fields[key].problem(case.draft[key])])
        for problem in problems[:3]:
            st.markdown(f":red[:material/error: {plain(describe(case, problem))}]")
        for reading in case.readings.get(key, ())[-3:]:
            st.markdown(f":material/info: {plain(_(reading))}")


def _typed(case: Case, spec: Field, key: str, decimal: Mark) -> None:
    typed = st.session_state[key]
    case.set(spec.key, spec.read(typed, decimal))
    case.readings = {spec.key: doubt(spec, typed, case.draft[spec.key], decimal)}


def _chosen(case: Case, spec: Field, key: str, *out_of_sight: str) -> None:
    chosen = st.session_state[key]
    case.set(spec.key, [*chosen, *out_of_sight] if spec.kind == "set" else chosen)


def _common(spec: Field, suffix: str) -> dict[str, Any]:
    key = spec.key.replace(".", "_") + suffix
    return {"label": _(spec.label), "key": key, "help": _(spec.help) if spec.help else None}


def entry(case: Case, name: str, placeholder: str | None = None, **style: Any) -> None:
    """A text box. After an edit it shows the number as it was understood."""
    spec, local = case.form.fields[name], localizer()
    # An amount's box is another widget under the other mark, so that old text is never read by the new rule.
    common = _common(spec, "_comma" if local.decimal == "," and spec.kind in ("amount", "whole") else "")
    shown = spec.show(case.draft[name], local)
    hold(common["key"], shown)
    st.text_input(
        **common,
        value=shown,
        on_change=_typed,
        args=(case, spec, common["key"], local.decimal),
        placeholder=placeholder or (_(spec.hint or N_("optional")) if spec.optional else None),
        autocomplete="off",
        **style,
    )


def choice(
    case: Case, name: str, options: Mapping[Any, str] | None = None, widget: Any = None, **style: Any
) -> Any:
    """One of several, as a drop-down unless another widget is given. `options` are already translated."""
    spec = case.form.fields[name]
    labels = options or {option: _(label) for option, label in spec.options.items()}
    common = _common(spec, f"_{localizer().language}")
    chosen = (
        [each for each in case.draft[name] if each in labels]
        if spec.kind == "set"
        else case.pick(name, labels)
    )
    unseen = [each for each in case.draft[name] if each not in labels] if spec.kind == "set" else []
    hold(common["key"], chosen)
    if widget is None:
        widget = st.selectbox
        style |= {"index": list(labels).index(chosen), "filter_mode": None if len(labels) < 20 else "fuzzy"}
    else:
        style["default"] = chosen
    widget(
        **common,
        options=list(labels),
        format_func=lambda option: labels.get(option, option),
        on_change=_chosen,
        args=(case, spec, common["key"], *unseen),
        **style,
    )
    return chosen


def buttons(case: Case, name: str, options: Mapping[Any, str] | None = None, **style: Any) -> Any:
    """One of a few, all in sight."""
    many = len(options or case.form.fields[name].options) > 2
    return choice(
        case, name, options, st.pills if many else st.segmented_control, required=True, wrap=True, **style
    )


def control(case: Case, name: str) -> None:
    spec = case.form.fields[name]
    if spec.kind == "switch":
        common = _common(spec, "")
        hold(common["key"], case.draft[name])
        st.toggle(
            **common, value=case.draft[name], on_change=_chosen, args=(case, spec, common["key"]), wrap=True
        )
    elif spec.kind == "choice":
        choice(case, name)
    else:
        entry(case, name)


def row(case: Case, *names: str) -> None:
    """Fields side by side, with their remarks beneath. The container keeps later fields from moving."""
    with st.container(gap="xsmall"):
        if len(names) == 1:
            control(case, names[0])
        else:
            with st.container(horizontal=True, vertical_alignment="bottom", key=f"row_{names[0]}"):
                for name in names:
                    control(case, name)
        remarks(case, names)


def slider(case: Case, name: str, label: str | None = None) -> None:
    """A slider for a number that also has a box. A typed value joins its stops, so nothing is clamped."""
    spec, local, cell = case.form.fields[name], localizer(), case.draft[name]
    assert spec.slider is not None
    low, high, step = spec.slider
    stops = {round(low + step * i, 10) for i in range(round((high - low) / step) + 1)}
    is_number = isinstance(cell, int | float)
    here = float(cell) if is_number else float(low)
    key = hold(f"slide_{name.replace('.', '_')}_{reader().mark}", here)
    st.select_slider(
        label or _("{field}: drag to explore", field=_(spec.label)),
        sorted(map(float, stops | {here})),
        here,
        format_func=cache(lambda stop: spec.show(stop, local)),
        key=key,
        on_change=_chosen,
        args=(case, spec, key),
        disabled=not is_number,
    )
