from streamlit.testing.v1 import AppTest

from tests.support.pages import sound, words


def script():
    from valuation import Scenario
    from valuation.files.published import published
    from valuation.model.result import appraise
    from valuation.teaching.derivations import ke_as_shield_risk
    from valuation.web.display.derivation import show_derivation

    show_derivation(ke_as_shield_risk.derive(appraise(Scenario(**published()["ke-shield-finite"].scenario))))


def test_a_derivation_gives_its_result_away_only_at_the_last_step_or_when_asked():
    app = sound(AppTest.from_function(script, default_timeout=60).run())
    result = "Divide by the bracket"
    assert app.button("derivation_back").disabled
    app.selectbox("derivation_part_en").set_value(1).run()
    assert "Step 9 of 14" in words(app)
    for _ in range(5):
        assert result not in words(app)
        sound(app.button("derivation_next").click().run())
    assert result in words(app)
    assert app.button("derivation_next").disabled
    app.button("derivation_back").click().run()
    assert result not in words(app)
    assert result in words(sound(app.toggle("derivation_all").set_value(True).run()))


def test_a_symbol_is_explained_outside_the_fold_at_the_step_that_first_uses_it():
    def in_sight(meaning):
        return words(app).count(meaning) - app.expander[0].markdown[0].value.count(meaning)

    app = sound(AppTest.from_function(script, default_timeout=60).run())
    times = []
    for _ in range(8):
        times.append(in_sight("The value of the same firm with no debt"))
        app.button("derivation_next").click().run()
    assert times == [1] + [0] * 7
