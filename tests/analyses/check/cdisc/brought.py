"""Rules in CDISC's format, written in a line or two."""

import json

from ruamel.yaml import YAML


def rule(id, check, domains="ALL", guide="SDTMIG 3.4", ref="CG9999", **keys):
    """`check` and each further key is YAML. Of a list of conditions, all must be met."""
    load = YAML(typ="safe").load
    name, version = guide.split()
    standard = {"Name": name, "Version": version, "References": [{"Rule_Identifier": {"Id": ref}}]}
    condition = load(check)
    return {
        "Core": {"Id": id},
        "Authorities": [{"Organization": "CDISC", "Standards": [standard]}],
        "Check": {"all": condition if isinstance(condition, list) else [condition]},
        "Scope": {"Domains": {"Include": domains.split()}},
        "Outcome": {"Message": "--TERM is wrong"},
    } | {key: load(text) for key, text in keys.items()}


def save(path, *rules):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(rules), encoding="utf-8")
    return str(path)
