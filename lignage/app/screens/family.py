"""A family's reconstitution sheet."""

from lignage.app.visit import Visit
from lignage.db.browse.lives import Kin
from lignage.db.browse.sheet import read_sheet


def show(visit: Visit) -> None:
    with visit.reading() as connection:
        kin = Kin(connection)
        sheet = read_sheet(kin, visit.asked["family"])
    if sheet is None:
        visit.missing("family")
        return
    title = " × ".join(visit.name(one.person) for one in (sheet.husband, sheet.wife) if one)
    visit.entitle(title)
    visit.render("family", title=title, sheet=sheet, kin=kin)
