"""What `rtlc sim` and `rtlc verify` share: finding a model, its settings, and NAME=VALUE words."""

import os
from argparse import Namespace
from collections.abc import Collection, Iterator, Sequence
from dataclasses import asdict
from math import isfinite, nan
from pathlib import Path

from rtlc_ros.core.settings import ConfigError, suggestion
from rtlc_ros.formats.parameter_file import MARKER, read_parameters
from rtlc_ros.formats.shipped import find_config, shipped_config
from rtlc_ros.formats.text import errors_at, read_text
from rtlc_ros.formats.yaml_file import MAX_BYTES
from rtlc_ros.gate.model import ModelFilterConfig, model_path
from rtlc_ros.symbolic import Model, ModelFilter
from rtlc_ros.symbolic.config import ModelConfig
from rtlc_ros.tools.model_files import is_a_model

SETTINGS = ("period", "horizon", "actuator_delay", "max_age")


def load(
    name: str | None, arguments: Namespace, others: Sequence[str] = ()
) -> tuple[ModelFilter, str]:
    """The filter, and its file's name. The flags override the parameter file."""
    values = {}
    if arguments.config:
        path = find_config(arguments.config)
        if is_a_model(path):
            raise ConfigError(f"{path} is a model, not a parameter file. Pass it without --config")
        values = read_parameters(path, ModelFilterConfig.node, ModelFilterConfig.declared())
        with errors_at(path):
            ModelFilterConfig.from_values(values)
    elif not name:
        raise ConfigError("name a model file, or a parameter file with --config")
    values |= {key: flag for key in SETTINGS if (flag := getattr(arguments, key)) is not None}
    config = ModelFilterConfig.from_values(values)
    file = _find(name, others) if name else Path(model_path(config))
    return ModelFilter(Model.from_file(file), **asdict(config.timing)), file.name


def settings_of(config: ModelConfig) -> dict[str, float]:
    return {name: getattr(config, name) for name in SETTINGS}


def in_words(values: dict[str, float], unit: str = "") -> str:
    return ", ".join(f"{name} = {value:.6g}{unit}" for name, value in values.items())


def numbers(flag: str, words: Sequence[str] | None, names: Collection[str]) -> dict[str, float]:
    return {name: _number(flag, f"{name}=VALUE", text) for name, text in _named(flag, words, names)}


def spans(
    flag: str, words: Sequence[str] | None, names: Collection[str]
) -> dict[str, tuple[float, float] | None]:
    """NAME=LOW:HIGH, or None for a bare NAME."""
    found: dict[str, tuple[float, float] | None] = {}
    for name, text in _named(flag, words, names):
        low, _, high = text.partition(":")
        form = f"{name}=LOW:HIGH"
        found[name] = span = (_number(flag, form, low), _number(flag, form, high)) if text else None
        if span and not span[0] < span[1]:
            raise ConfigError(f"{flag}: in {form}, LOW must be below HIGH")
    return found


def _named(
    flag: str, words: Sequence[str] | None, names: Collection[str]
) -> Iterator[tuple[str, str]]:
    seen = set()
    for word in words or ():
        name, _, text = word.partition("=")
        if name not in names:
            raise ConfigError(f"{flag}: '{name}' is none of {', '.join(names)}")
        if name in seen:
            raise ConfigError(f"{flag}: '{name}' is given twice")
        seen.add(name)
        yield name, text


def _number(flag: str, form: str, text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = nan
    if not (isfinite(value) and abs(value) <= 1e12):
        raise ConfigError(f"{flag}: write {form}, with a number within ±1e12 in place of '{text}'")
    return value


def _find(name: str, others: Sequence[str]) -> Path:
    """The user's file, or else the shipped model of that name."""
    shipped = {path.stem: path for path in shipped_config("models/cart.yaml").parent.glob("*.yaml")}
    if os.path.exists(name) and not os.path.isdir(name):
        if os.path.isfile(name) and f"{MARKER}:" in read_text(name, MAX_BYTES):
            raise ConfigError(f"{name} is a parameter file, not a model. Pass it with --config")
        return Path(name)
    if name in shipped:
        return shipped[name]
    known = [*others, *sorted(shipped)]
    hint = suggestion(Path(name).stem, known)
    raise ConfigError(f"cannot read {name}: no such file, and none of {', '.join(known)}.{hint}")
