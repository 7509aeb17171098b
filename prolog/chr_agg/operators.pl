:- module(chr_agg_operators,
          [ op(1200, xfx, @),
            op(1190, xfx, pragma),
            op(1180, xfx, <=>),
            op(1180, xfx, ==>),
            op(1150, xfy, \\),
            op(1150, fx, chr_constraint),
            op(1150, fx, chr_derived),
            op(1150, fx, chr_type),
            op(1150, fx, chr_declaration),
            op(1150, fx, chr_preprocessor),
            op(1150, fx, chr_expansion),
            op(1150, fx, constraints),
            op(1150, fx, handler),
            op(1150, fx, rules),
            op(1150, fx, ?),
            op(1130, xfx, --->),
            op(1100, xfx, \),
            op(700, xf, attr_data),
            op(500, yfx, #),
            op(200, xfx, ?)
          ]).
:- set_module(base(system)).

/** <module> The operators of the language */
