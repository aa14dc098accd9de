"""Write the conformance streams and their manifest, whose hashes come from the specification's decoder."""
import argparse
import json
import subprocess

from check import MANIFEST, STREAMS, hash_of_samples
from random_streams import RECIPES, Roller
from random_super_rays import RAY_RECIPES, RayRoller


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("encoder", help="the program conformance_encode")
    encoder = parser.parse_args().encoder
    for stream in STREAMS.glob("*.gfc"):
        stream.unlink()
    purposes = dict(line.split("\t") for line in subprocess.check_output([encoder, STREAMS], text=True).splitlines())
    for roller in (*map(Roller, RECIPES), *map(RayRoller, RAY_RECIPES)):
        (STREAMS / f"{roller.recipe.name}.gfc").write_bytes(roller.stream())
        purposes[roller.recipe.name] = roller.recipe.purpose
    manifest = {f"{name}.gfc": {"purpose": purpose, "sha256": hash_of_samples(STREAMS / f"{name}.gfc", [])}
                for name, purpose in purposes.items()}
    MANIFEST.write_text(json.dumps(manifest, indent=2) + "\n")


if __name__ == "__main__":
    main()
