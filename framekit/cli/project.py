"""Commands about models and the installation."""

import platform
import sys

import typer

import framekit as fk
from framekit.cli.app import Json, app
from framekit.cli.printing import finish, table


@app.command()
def models(as_json: Json = False) -> None:
    """List the built-in models."""
    from framekit.model.documents import locate, read_model

    rows = [
        {"name": name, "title": read_model(locate(name)).get("name", "")}
        for name in fk.model_names()
    ]
    finish(as_json, {"models": rows}, lambda: table(rows))


@app.command()
def doctor(as_json: Json = False) -> None:
    """Check the installation, and say how to mend it."""
    from framekit.analysis.self_test import self_test

    rows = [
        {
            "check": "Python",
            "ok": True,
            "detail": f"{platform.python_version()} on {sys.platform}, {platform.machine()}",
        },
        *self_test(),
    ]
    healthy = all(row["ok"] for row in rows)
    finish(as_json, {"ok": healthy, "checks": rows}, lambda: table(rows))
    if not healthy:
        raise typer.Exit(1)
