"""Does training raise wages? The data are made up, and the effect is 2."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from ipsclient import ips, report, save

random = np.random.default_rng(1)
age, educ = random.uniform(20, 60, 1000), random.integers(8, 19, 1000)
trained = random.logistic(size=1000) < 0.2 * (educ - 13)
wage = 5 + 2 * trained + educ / 2 + age / 10 + random.normal(size=1000)
study = pd.DataFrame(dict(age=age, educ=educ, trained=trained, wage=wage))

m = ips("trained ~ age + educ", study, target="treated")
print(m.table_one(), m.specification_test(), sep="\n\n")

gain = m.effect("att(wage)")
print(gain, gain.conf_int(alpha=0.1), sep="\n\n")
print(gain.sensitivity(gamma=[1.5, 2]))

# A new outcome needs no second fit.
study["high"] = study["wage"] > 18
high = m.effect("att(high)", contrast="ratio", data=study)

with tempfile.TemporaryDirectory() as folder:
    m.plot(Path(folder, "balance.png"), kind="balance")
    save([gain, high], Path(folder, "effects.docx"))
    report([gain, high], Path(folder, "training.html"))
