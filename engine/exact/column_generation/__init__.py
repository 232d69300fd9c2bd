"""A lower bound by column generation over ng-routes, after Baldacci, Mingozzi and Roberti."""
