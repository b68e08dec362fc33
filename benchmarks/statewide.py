"""A made-up statewide filing: example-2026 with as many seeded classes and claims as are asked."""

import random
from collections.abc import Iterable
from pathlib import Path

import reportgen

GROUPS = ("Manufacturing", "Contracting", "Other Industries")
YEARS = range(2019, 2024)
# Each type of injury, with its share of claims, its mean cost and the part that is indemnity.
INJURIES = (
    ("death", 0.002, 320_000, 0.9),
    ("permanent_total", 0.003, 600_000, 0.5),
    ("major", 0.035, 150_000, 0.55),
    ("minor", 0.07, 35_000, 0.55),
    ("temporary", 0.19, 11_000, 0.5),
    ("medical_only", 0.70, 1_300, 0.0),
)
_MEAN_CLAIM = sum(share * cost for _, share, cost, _ in INJURIES)


def _write(file: Path, header: str, rows: Iterable[Iterable[object]]) -> None:
    lines = [header, *(",".join(map(str, row)) for row in rows)]
    file.write_text("\n".join(lines) + "\n", encoding="utf-8")


def make_statewide(
    folder: Path,
    classes: int = 350,
    claims: int = 100_000,
    seed: int = 1,
    years: range = YEARS,
) -> Path:
    chance = random.Random(seed)
    reportgen.init(folder, "example-2026")
    settings = (folder / "filing.toml").read_text("utf-8").partition("[class_rates.overrides]")[0]
    (folder / "filing.toml").write_text(settings.replace('watermark = "Draft"\n', ""), "utf-8")

    codes = [f"{code:04}" for code in sorted(chance.sample(range(1, 10_000), classes))]
    pure_premiums = {code: chance.uniform(0.5, 9) for code in codes}
    sizes = [chance.lognormvariate(0, 1.1) for _ in codes]
    per_size = claims * _MEAN_CLAIM / sum(sizes) / len(years)
    _write(
        folder / "classes.csv",
        "class_code,description,industry_group,serious,non_serious,medical_only,"
        "current_rate,current_loss_cost",
        (
            (
                code,
                f"Made-Up Trade {code}",
                GROUPS[at % len(GROUPS)],
                *(f"{pure * share:.3f}" for share in (0.58, 0.35, 0.07)),
                *(f"{pure * loading:.2f}" for loading in (1.4, 1.03)),
            )
            for at, (code, pure) in enumerate(pure_premiums.items())
        ),
    )
    _write(
        folder / "payroll.csv",
        "class_code,policy_year,payroll",
        (
            (code, year, round(size * per_size / pure_premiums[code] * chance.uniform(90, 110)))
            for code, size in zip(codes, sizes, strict=True)
            for year in years
        ),
    )
    rows = []
    kinds = chance.choices(INJURIES, [share for _, share, _, _ in INJURIES], k=claims)
    accident, code, year = 0, codes[0], years[0]
    for number, (own, (injury, _, mean, part)) in enumerate(
        zip(chance.choices(codes, sizes, k=claims), kinds, strict=True)
    ):
        if chance.random() > 0.02:  # the rest share the accident before
            accident, code, year = number, own, chance.choice(years)
        cost = round(chance.expovariate(1 / mean)) + 50
        indemnity, disease = round(cost * part), "yes" if chance.random() < 0.02 else "no"
        rows.append(
            (f"C{number}", f"A{accident}", code, year, injury, indemnity, cost - indemnity, disease)
        )
    _write(
        folder / "claims.csv",
        "claim_id,accident_id,class_code,policy_year,injury_type,indemnity,medical,disease",
        rows,
    )
    return folder
