import numpy as np

from lignage.demo.pages import draw_page
from lignage.extract.strips import HEIGHT
from lignage.train.augment import varied_strip
from lignage.train.corpus import as_written, with_pitches


def test_a_varied_strip_is_always_ink_that_fits_its_batch():
    picture, lines = draw_page([("", "Le trois mai nous avons baptisé Angèle")])
    line = with_pitches(list(lines))[0]
    for seed in range(200):
        strip = varied_strip(picture, line, np.random.default_rng(seed), 400)
        assert (strip.dtype, len(strip)) == (np.float32, HEIGHT)
        assert strip.shape[1] <= 400
        assert strip.min() > -0.5
        assert 0.3 < strip.max() < 2


def test_an_ampersand_escaped_twice_is_learnt_as_one_sign():
    assert as_written("Lacroix &amp; fils & C°") == "Lacroix & fils & C°"
