import pytest

from lignage.records.errors import LignageError
from lignage.sources.layout_xml import read_layout

ALTO = """<?xml version="1.0" encoding="UTF-8"?>
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
<Description><sourceImageInformation><fileName>C:\\scans\\vue 1.jpg</fileName>
</sourceImageInformation></Description>
<Tags><OtherTag ID="T1" LABEL="MarginTextZone"/></Tags>
<Layout><Page WIDTH="900" HEIGHT="600"><PrintSpace>
<TextBlock TAGREFS="T1">
<TextLine BASELINE="5 50 80 51"><String CONTENT="B. 1"/></TextLine></TextBlock>
<TextBlock><TextLine BASELINE="55" HPOS="100" VPOS="20" WIDTH="700" HEIGHT="40">
<String CONTENT="Hélène"/><SP/><String CONTENT="Ga"/><HYP CONTENT="-"/></TextLine></TextBlock>
</PrintSpace></Page></Layout></alto>"""

PAGE = """<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15">
<Page imageFilename="1.jpg" imageWidth="900" imageHeight="600">
<ReadingOrder><OrderedGroup id="g">
<RegionRefIndexed index="1" regionRef="a"/><RegionRefIndexed index="0" regionRef="b"/>
</OrderedGroup></ReadingOrder>
<TextRegion id="a" custom="structure {type:marginalia;}"><TextLine>
<Coords points="0,0 100,0 100,50 0,50"/><Word><TextEquiv><Unicode>trois</Unicode></TextEquiv></Word>
</TextLine></TextRegion>
<TextRegion id="b">
<TextLine custom="readingOrder {index:1;}"><Baseline points="1,90 500,92"/>
<TextEquiv index="2"><Unicode>doux</Unicode></TextEquiv>
<TextEquiv index="1"><Unicode>deux</Unicode></TextEquiv></TextLine>
<TextLine custom="readingOrder {index:0;}"><Baseline points="1,50 500,52"/>
<TextEquiv><Unicode>un</Unicode></TextEquiv></TextLine>
<TextEquiv><Unicode>un deux</Unicode></TextEquiv></TextRegion></Page></PcGts>"""


def read(path, content, encoding="utf-8"):
    path.write_bytes(content.encode(encoding))
    return read_layout(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_alto_gives_lines_zones_and_its_picture(tmp_path, encoding):
    (tmp_path / "vue 1.jpg").touch()
    page = read(tmp_path / "a.xml", ALTO, encoding)
    assert [(line.text, line.zone, line.baseline) for line in page.lines] == [
        ("B. 1", "margin", ((5, 50), (80, 51))),
        ("Hélène Ga-", "body", ((100, 55), (800, 55))),
    ]
    assert (page.width, page.height, page.image) == (900, 600, str(tmp_path / "vue 1.jpg"))


def test_page_is_read_in_its_stated_order(tmp_path):
    page = read(tmp_path / "a.xml", PAGE)
    assert [(line.text, line.zone) for line in page.lines] == [
        ("un", "body"),
        ("deux", "body"),
        ("trois", "margin"),
    ]
    assert page.lines[2].baseline == ((0, 40), (100, 40))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("entity", ['"ha ha"', 'SYSTEM "secret.txt"'])
def test_entities_are_never_expanded(tmp_path, entity, encoding):
    declared = ALTO.replace("<alto", f"<!DOCTYPE alto [<!ENTITY e {entity}>]><alto")
    with pytest.raises(LignageError, match="never expanded"):
        read(tmp_path / "a.xml", declared.replace("Hélène", "&e;"), encoding)


def test_an_outside_dtd_is_not_loaded(tmp_path):
    (tmp_path / "x.dtd").write_text('<!ENTITY e "secret">')
    doctype = f'<!DOCTYPE PcGts SYSTEM "{tmp_path / "x.dtd"}">'
    page = read(tmp_path / "a.xml", doctype + PAGE.replace(">un<", ">un &e;<"))
    assert page.lines[0].text == "un"


@pytest.mark.parametrize("depth", [100, 10_000])
def test_deep_nesting_is_refused(tmp_path, depth):
    with pytest.raises(LignageError, match="nested deeper"):
        read(tmp_path / "a.xml", "<alto>" + "<a>" * depth + "</a>" * depth + "</alto>")
