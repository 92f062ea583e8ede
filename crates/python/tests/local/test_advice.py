"""Errors and warnings from the libraries advise Python's arguments, and quote the user's text as it is."""

import pytest

import flyset


def test_an_error_names_the_argument_and_keeps_what_looks_like_a_flag(tmp_path):
    file = tmp_path / "made with --geo.csv"
    file.write_text("a --id-column,b (--force),x\np,q,1\n")
    with pytest.raises(ValueError, match=r"choose with id_column=$") as caught:
        flyset.Index.build(file)
    assert all(text in str(caught.value) for text in [file.name, '"a --id-column"', '"b (--force)"'])


def test_so_does_a_warning(tmp_path):
    file = tmp_path / "made with --geo.csv"
    file.write_text("id,lat,lon\na,1.5,2.5\na,2.5,3.5\n")
    with pytest.warns(UserWarning, match=r"made with --geo\.csv: ") as caught:
        flyset.Index.build(file)
    assert any("build with geo=True" in str(warning.message) for warning in caught)
