:- module(plot,
          [ plot_ratios/3               % +File, +Title, +Bars
          ]).
:- use_module(library(lists), [member/2, nth0/3]).
:- use_module(library(sgml_write), [xml_write/3]).

/** <module> A bar chart of ratios, as SVG with a logarithmic axis */

%!  plot_ratios(+File:atom, +Title:atom, +Bars:list(pair)) is det.
%
%   Bars are Name-Ratio.

plot_ratios(File, Title, Bars) :-
    length(Bars, Count),
    row_y(Count, Bottom),
    Height is Bottom + 26,
    findall(Element, ( tick(Bottom, Element) ; bar(Bars, Element) ), Elements),
    Svg = element(svg, [xmlns='http://www.w3.org/2000/svg', width=680, height=Height, 'font-family'='sans-serif', 'font-size'=13],
                  [ element(rect, [width='100%', height='100%', fill=white], []),
                    element(text, [x=100, y=22, 'font-weight'=bold], [Title])
                  | Elements
                  ]),
    setup_call_cleanup(open(File, write, Out), xml_write(Out, Svg, [header(false)]), close(Out)).

row_y(Row, Y) :-
    Y is 36 + 22 * Row.

ratio_x(Ratio, X) :-
    X is round(130 + 200 * log10(Ratio)).

tick(Bottom, Element) :-
    member(Ratio, [1, 2, 5, 10, 20, 50, 100, 200]),
    ratio_x(Ratio, X),
    row_y(0, Top),
    Below is Bottom + 16,
    atom_number(Label, Ratio),
    member(Element, [ element(line, [x1=X, x2=X, y1=Top, y2=Bottom, stroke='#ddd'], []),
                      element(text, [x=X, y=Below, 'text-anchor'=middle], [Label])
                    ]).

bar(Bars, Element) :-
    nth0(Row, Bars, Name-Ratio),
    row_y(Row, Top),
    ratio_x(1, Start),
    ratio_x(Ratio, End),
    Left is min(Start, End),
    Width is abs(End - Start),
    Right is max(Start, End) + 6,
    Y is Top + 3,
    Baseline is Top + 16,
    format(atom(Label), "~1f", [Ratio]),
    member(Element, [ element(text, [x=100, y=Baseline, 'text-anchor'=end], [Name]),
                      element(rect, [x=Left, y=Y, width=Width, height=16, fill='#3b6ea5'], []),
                      element(text, [x=Right, y=Baseline], [Label])
                    ]).
