// Rows and columns that a spreadsheet has beside its data.
#pragma once

#include "client/io/table/table.h"

namespace relocus::io {

// Leaves out a row of units under the header, and the totals and subtotals of a pivot table, and
// says so. A row that is called "Total" is one only if its numbers are sums or means of the others.
void DropSummaryRows(Table& table, Notes& notes);

// The same test for the last column of a table without a header, over the columns from `first`.
// Row 0 has the names.
bool EndsInTotals(const Table& table, int first);

}  // namespace relocus::io
