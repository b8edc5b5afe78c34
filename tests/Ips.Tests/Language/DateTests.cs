namespace Ips.Tests.Language;

public sealed class DateTests
{
    /// <summary>The days are from R's as.Date.</summary>
    [Theory]
    [InlineData("2024-02-29", "date(x)", 19782)]
    [InlineData("1969-12-31 23:59:59.5", "date(x)", -1)]
    [InlineData("1900/3/1", "date(x)", -25508)]
    [InlineData("2024-01-31T08:00:00+01:00", "date(x)", 19753)]
    [InlineData("31/01/2024", "date(x, 'dmy')", 19753)]
    [InlineData("31.1.2024 9:30", "date(x, 'DMY')", 19753)]
    [InlineData("31jan2024", "date(x, 'dmy')", 19753)]
    [InlineData("1/31/2024 9:30 PM", "date(x, order = 'mdy')", 19753)]
    [InlineData("Sept. 1st, 2021", "date(x, 'mdy')", 18871)]
    [InlineData("1 SEPTEMBER 2021", "date(x, 'dmy')", 18871)]
    [InlineData("01092021", "date(x, 'dmy')", 18871)]
    [InlineData("", "date(20240131, 'ymd')", 19753)]
    [InlineData("", "date('1899-12-30') + 45322", 19753)]
    [InlineData("2024-02-29", "10000 * year(x) + 100 * month(x) + day(x)", 20240229)]
    [InlineData("", "10000 * year(-0.5) + 100 * month(-1) + day(-1)", 19691231)]
    public void A_date_is_read(string cell, string expression, double expected) =>
        Assert.Equal(expected, Cells(cell).Numbers(expression)[0]);

    [Fact]
    public void Missing_stays_missing() => Assert.True(double.IsNaN(Cells("2024-01-31").Numbers("year(date(x))")[1]));

    [Theory]
    [InlineData("01/02/2024", "date(x)", "two ways. Give the order")]
    [InlineData("31/01/2024", "year(x)", "date(x, \"dmy\")")]
    [InlineData("2023-02-29", "date(x)", "x is '2023-02-29' in row 1")]
    [InlineData("soon", "date(x, 'dmy')", "x is 'soon' in row 1")]
    [InlineData("2024-01-31 or so", "date(x)", "in row 1")]
    [InlineData("01/31/2024", "date(x, 'dmy')", "write date(x, \"mdy\")")]
    [InlineData("31/01/24", "date(x, 'dmy')", "either century")]
    [InlineData("45593", "date(x)", "date(\"1899-12-30\") + x")]
    [InlineData("1112024", "date(x, 'dmy')", "in row 1")]
    [InlineData("", "date(20240131)", "\"ymd\"")]
    [InlineData("", "year(20240131)", "\"ymd\"")]
    [InlineData("31/01/2024", "date(x, '%d/%m/%Y')", "not an order")]
    [InlineData("31/01/2024", "x >= '2020-06-01'", "date()")]
    [InlineData("31/01/24", "x >= '2020-06-01'", "date()")]
    [InlineData("31.01.24", "x >= '2020-06-01'", "date()")]
    [InlineData("31-01-24", "x < x", "date()")]
    [InlineData("31jan2024", "x < x", "date()")]
    [InlineData("2024-1-31", "x >= '2024-06-01'", "date()")]
    [InlineData("2024/01/31", "x >= '2024-06-01'", "date()")]
    [InlineData("2024-01-31", "x >= '01/06/2020'", "date()")]
    [InlineData("2024-01-31", "date(x) >= '2020-06-01'", "date()")]
    [InlineData("2024-01-31", "x - 1", "date()")]
    public void What_could_be_misread_is_an_error(string cell, string expression, string words) =>
        Cells(cell).Refuses(expression, words);

    [Theory]
    [InlineData("2024-01-31 08:00:00", "x >= '2020-06-01'")]
    [InlineData("2024/01/31", "x >= '2020/06/01'")]
    [InlineData("31/01/2024", "x == '31/01/2024'")]
    [InlineData("1.2.10", "x > '1.1.10'")]
    public void Text_that_compares_rightly_is_compared(string cell, string expression) =>
        Assert.Equal(1, Cells(cell).Numbers(expression)[0]);

    private static Table Cells(string cell) => new Table(2).With("x", [cell, null]);
}
