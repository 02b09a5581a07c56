"""The ICD-10 external cause of injury mortality matrix of the US National Center for Health Statistics.

The mechanisms are those of CDC WONDER. Intent follows from the code alone, so a cell is where the two agree.
"""

INTENTS = {
    "Unintentional": "V01-X59, Y85-Y86",
    "Suicide": "U03, X60-X84, Y87.0",
    "Homicide": "U01-U02, X85-Y09, Y87.1",
    "Undetermined intent": "Y10-Y34, Y87.2, Y89.9",
    "Legal intervention or war": "Y35-Y36, Y89.0-Y89.1",
}

MECHANISMS = {
    "Cut or pierce": "W25-W29, W45-W46, X78, X99, Y28, Y35.4",
    "Drowning": "W65-W74, X71, X92, Y21",
    "Fall": "W00-W19, X80, Y01, Y30",
    "Fire or flame": "U01.3, X00-X09, X76, X97, Y26, Y36.3",
    "Hot object or substance": "X10-X19, X77, X98, Y27",
    "Firearm": "U01.4, W32-W34, X72-X74, X93-X95, Y22-Y24, Y35.0",
    "Machinery": "W24, W30-W31",
    "Motor vehicle traffic": "V02-V04[.1,.9], V09.2, V12-V14[.3-.9], V19.4-V19.6, V20-V28[.3-.9], V29-V79[.4-.9], "
    "V80.3-V80.5, V81-V82[.1], V83-V86[.0-.3], V87.0-V87.8, V89.2",
    "Other pedal cyclist": "V10-V11, V12-V14[.0-.2], V15-V18, V19[.0-.3,.8-.9]",
    "Other pedestrian": "V01, V02-V04[.0], V05-V06, V09[.0-.1,.3,.9]",
    "Other land transport": "V20-V28[.0-.2], V29-V79[.0-.3], V80[.0-.2,.6-.9], V81-V82[.0,.2-.9], V83-V86[.4-.9], "
    "V87.9-V88, V89[.0-.1,.3,.9], X82, Y03, Y32",
    "Other transport": "U01.1, V90-V99, Y36.1",
    "Natural or environmental": "W42-W43, W53-W64, W92-W99, X20-X39, X51-X57",
    "Overexertion": "X50",
    "Poisoning": "U01.6-U01.7, X40-X49, X60-X69, X85-X90, Y10-Y19, Y35.2",
    "Struck by or against": "W20-W22, W50-W52, X79, Y00, Y04, Y29, Y35.3",
    "Suffocation": "W75-W84, X70, X91, Y20",
    "Other specified, classifiable": "U01[.0,.2,.5], U03.0, W23, W35-W41, W44, W49, W85-W91, X75, X81, X96, Y02, "
    "Y05-Y07, Y25, Y31, Y35[.1,.5], Y36[.0,.2,.4-.8], Y85",
    "Other specified, not elsewhere classified": "U01.8, U02, X58, X83, Y08, Y33, Y35.6, Y86, Y87.0-Y87.2, Y89.0-Y89.1",
    "Unspecified mechanism": "U01.9, U03.9, X59, X84, Y09, Y34, Y35.7, Y36.9, Y89.9",
}
