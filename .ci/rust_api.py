"""Checks that a Rust library has all the API of a release: rust_api.py RELEASED.json TODAY.json

The files are rustdoc's JSON, from one toolchain. Each is turned into facts that a program may rely
on, and every released fact must still hold.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = Any

AUTO_TRAITS = {"Send", "Sync", "Unpin", "UnwindSafe", "RefUnwindSafe"}


class Api:
    def __init__(self, file: str) -> None:
        self.crate: Json = json.loads(Path(file).read_text(encoding="utf-8"))
        self.facts = set(self.of_item(self.crate["root"], "parsewood"))

    def item(self, number: int) -> Json:
        return self.crate["index"][str(number)]

    def of_item(self, number: int, path: str) -> Iterator[str]:
        if str(number) not in self.crate["index"]:
            yield f"{path} is {self.crate['paths'][str(number)]['path'][-1]} of another crate"
            return
        item = self.item(number)
        [(kind, inner)] = item["inner"].items()
        is_open = "non_exhaustive" in json.dumps(item["attrs"])
        if kind == "module":
            members = inner["items"]
        elif kind == "trait":
            members = inner["items"]
            required = sorted(self.item(it)["name"] for it in members if self.is_required(it))
            yield f"{path} requires {required} and {self.shown(inner['bounds'])}"
            if inner["is_dyn_compatible"]:
                yield f"{path} can be dyn"
        elif kind == "enum":
            members = inner["variants"]
        elif kind in ("struct", "variant"):
            members, has_private = self.fields(inner["kind"])
            is_open |= has_private
        else:
            members = []
            if kind == "function":
                header, signature = inner["header"], inner["sig"]
                if header["is_const"]:
                    yield f"{path} is const"
                arguments = [argument for _, argument in signature["inputs"]]
                inner = [header["is_unsafe"], inner["generics"], arguments, signature["output"]]
            yield f"{path} is {self.shown(inner)}"
        yield f"{path} is a {kind}"
        if kind in ("struct", "enum", "trait"):
            yield f"{path} takes {self.shown(inner['generics'])}"
        if kind in ("struct", "enum", "variant") and not is_open:
            yield f"{path} has just {sorted(self.item(it)['name'] for it in members)}"
        if kind in ("struct", "enum"):
            for block in inner["impls"]:
                yield from self.of_impl(self.item(block)["inner"]["impl"], path)
        yield from self.of_members(members, path)

    def of_members(self, members: list[int], path: str) -> Iterator[str]:
        for number in members:
            member = self.item(number)
            use = member["inner"].get("use")
            if use and use["is_glob"]:
                sys.exit(f"{path}: a glob cannot be checked; name what it exports")
            name, target = (use["name"], use["id"]) if use else (member["name"], number)
            yield from self.of_item(target, f"{path}::{name}")

    def of_impl(self, block: Json, path: str) -> Iterator[str]:
        if block["trait"] is None:
            yield from self.of_members(block["items"], path)
        elif block["is_synthetic"]:
            if not block["is_negative"] and block["trait"]["path"] in AUTO_TRAITS:
                yield f"{path} is {block['trait']['path']}"
        elif block["blanket_impl"] is None:
            types = [self.item(it)["inner"].get("assoc_type") for it in block["items"]]
            parts = [block["trait"], block["for"], block["generics"], [it for it in types if it]]
            yield f"{path} implements {self.shown(parts)}"

    def fields(self, kind: Json) -> tuple[list[int], bool]:
        """The public fields of a struct or variant, and whether it has others."""
        if isinstance(kind, str):
            return [], False
        [layout] = kind.values()
        if isinstance(layout, list):
            return [it for it in layout if it is not None], None in layout
        return layout["fields"], layout["has_stripped_fields"]

    def is_required(self, number: int) -> bool:
        [inner] = self.item(number)["inner"].values()
        return not inner.get("has_body", inner.get("value", inner.get("type")))

    def shown(self, value: Json) -> str:
        """A signature, without what depends on where its types are defined or imported."""
        if isinstance(value, list):
            return "[" + ", ".join(map(self.shown, value)) + "]"
        if not isinstance(value, dict):
            return str(value)
        if "path" in value and "id" in value:
            known = self.crate["paths"].get(str(value["id"]))
            name: str = known["path"][-1] if known else value["path"].split("::")[-1]
            return name + (self.shown(value["args"]) if value["args"] else "")
        kept = (f"{key}: {self.shown(it)}" for key, it in value.items() if it and key != "value")
        return "{" + ", ".join(kept) + "}"


def main() -> int:
    released, today = (Api(file).facts for file in sys.argv[1:])
    broken = sorted(released - today)
    for fact in broken:
        print(f"no longer true: {fact}")
    print(f"{len(released) - len(broken)} of {len(released)} facts about the released API hold")
    return 1 if broken else 0


if __name__ == "__main__":
    sys.exit(main())
