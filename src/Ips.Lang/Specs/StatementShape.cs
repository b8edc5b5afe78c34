namespace Ips.Lang.Specs;

/// <summary>What follows a statement's keyword and name.</summary>
internal enum SubjectKind
{
    None,
    Expression,
    Terms,
    Formula,
    Estimand,
    Regression,
    Models,
    Result,
    Block,
    Code,
}

internal enum Naming
{
    Never,
    Optional,
    Required,
}

internal sealed record StatementShape(
    string Keyword,
    Naming Naming,
    SubjectKind Subject,
    string Example,
    string Help,
    params OptionRule[] Options
);
