// The build replaces this module with a bundle of date-holidays. Installed whole, that takes 48 MB, and its CommonJS
// form fails on the lunar calendars.
export {};
